#include "pit/outings/data/outing_data.h"

#include <fmt/format.h>

#include "common/outing/outing_files.h"
#include "common/sys/worker.h"
#include "common/words/verdict.h"
#include "pit/outings/data/reading_cursor.h"

namespace pitlink::pit {
namespace {

// Decoding so many takes about a millisecond, which is as long as the window can be kept waiting.
constexpr std::size_t kBatchReadings = 2048;

bool needs_reading_again(const DataSetup& known, const DataSetup& wanted) {
  const auto limits_of = [](std::vector<Tile> tiles) {
    std::erase_if(tiles, [](const Tile& tile) { return !tile.has_limit(); });
    return tiles;
  };
  const auto kept = known.kept_channels();
  return known.catalogue != wanted.catalogue ||
         limits_of(known.layout.tiles) != limits_of(wanted.layout.tiles) ||
         std::ranges::any_of(wanted.kept_channels(), [&](const std::string& channel) {
           return std::ranges::count(kept, channel) == 0;
         });
}

/// Returns how many it got.
std::size_t fill_batch(ReadingCursor& cursor, std::vector<Reading>& batch) {
  std::size_t count = 0;
  for (; count < batch.size(); ++count) {
    const auto* reading = cursor.next();
    if (reading == nullptr) break;
    batch[count] = *reading;
  }
  return count;
}

}  // namespace

std::int64_t log_bytes_of(const fs::path& input) {
  std::error_code gone;
  if (fs::is_regular_file(input, gone))
    return static_cast<std::int64_t>(fs::file_size(input, gone));
  std::int64_t bytes = 0;
  for (const auto& file : list_outing_files(input)) {
    if (file.kind == OutingFile::Kind::kCan || file.kind == OutingFile::Kind::kGps)
      bytes += static_cast<std::int64_t>(fs::file_size(input / file.name(), gone)) + 1;
  }
  return bytes;
}

OutingData::OutingData(fs::path input, DataSetup setup) : input_(std::move(input)) {
  telemetry_.configure(std::move(setup));
  start_reading();
}

void OutingData::configure(DataSetup setup) {
  const bool again = needs_reading_again(look().telemetry.setup(), setup);
  if (again) reader_ = {};
  {
    const std::scoped_lock lock(mutex_);
    telemetry_.configure(std::move(setup));
  }
  ++version_;
  if (again) start_reading();
}

void OutingData::catch_up() {
  if (!reading_ && log_bytes_of(input_) != log_bytes_) start_reading();
}

void OutingData::start_reading() {
  reader_ = {};
  log_bytes_ = log_bytes_of(input_);
  reading_ = true;
  note_.set("Reading");
  reader_ = std::jthread([this, setup = look().telemetry.setup()](const std::stop_token& stop) {
    yield_to_live_work();
    try {
      // Once all of it has been on show, that stays until the new reading is whole.
      read(stop, setup, !was_whole_);
      note_.set("");
    } catch (const std::exception& error) {
      note_.set(sentence(error.what()));
    }
    reading_ = false;
    ++version_;
  });
}

void OutingData::read(const std::stop_token& stop, const DataSetup& setup, bool on_show) {
  Telemetry fresh;
  fresh.configure(setup);
  if (fs::is_directory(input_)) {
    DataSetup only_gps{.tracks = setup.tracks};
    only_gps.layout.set_gates(setup.layout.gates());
    fresh.begin_with(
        read_telemetry(input_, only_gps, {}, [&](double) { return !stop.stop_requested(); }));
  }
  const auto show = [&] {
    const std::scoped_lock lock(mutex_);
    fresh.configure(telemetry_.setup());
    std::swap(telemetry_, fresh);
    ++version_;
  };
  if (on_show) show();
  Alarms alarms;
  const Telemetry::OnBreach on_breach = [&](const Breach& breach) {
    alarms.add(breach, Arrival::kInOrder, std::nullopt);
  };
  ReadingCursor cursor(input_);
  std::vector<Reading> batch(kBatchReadings);
  while (const auto count = fill_batch(cursor, batch)) {
    if (stop.stop_requested()) return;
    std::unique_lock lock(mutex_, std::defer_lock);
    if (on_show) lock.lock();
    for (const auto& reading : std::span(batch).first(count))
      (on_show ? telemetry_ : fresh).add(reading, Arrival::kInOrder, on_breach);
    if (on_show) ++version_;
    note_.set(fmt::format("Reading, {:.0f}%", 100 * cursor.share_done()));
  }
  if (!on_show) show();
  account_.set(cursor.account(setup.catalogue.get()));
  if (!was_whole_) log_account(account_.get());
  auto found = alarms.advance(Duration::max(), Duration::max());
  const std::scoped_lock lock(mutex_);
  alarms_ = std::move(found);
  was_whole_ = true;
}

}  // namespace pitlink::pit
