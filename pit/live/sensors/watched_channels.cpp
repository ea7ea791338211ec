#include "pit/live/sensors/watched_channels.h"

#include "common/telemetry/channels/dashboard.h"

namespace pitlink::pit {
namespace {

constexpr std::size_t kMostRecentBytes = 16 << 20;
constexpr std::size_t kMostWatched = 512;
constexpr Duration kWatchedFor = 30s;
// So that pages cannot keep a core busy.
constexpr Duration kBetweenDecodings = 300ms;

}  // namespace

void RecentHistory::decode() {
  for (const auto& chunk : undecoded_) {
    ReadingUnpacker readings(chunk->packed);
    while (const auto* reading = readings.next()) {
      if (reading->at <= chunk->until) telemetry_.add(*reading, Arrival::kInOrder);
    }
    next_number_ = chunk->number + 1;
  }
  undecoded_.clear();
}

void WatchedChannels::keep(ByteView packed, Duration until) {
  recent_.push_back(std::make_shared<RecentHistory::Chunk>(RecentHistory::Chunk{
      .number = next_number_++, .until = until, .packed = {packed.begin(), packed.end()}}));
  recent_bytes_ += packed.size();
  while (recent_.size() > 1 &&
         (recent_.front()->until < until - kPlotSpan - 1s || recent_bytes_ > kMostRecentBytes)) {
    recent_bytes_ -= recent_.front()->packed.size();
    dropped_until_ = recent_.front()->until;
    recent_.pop_front();
  }
}

bool WatchedChannels::replay(Duration since,
                             const std::function<void(const Reading&)>& take) const {
  if (dropped_until_ > since) return false;
  for (const auto& chunk : recent_) {
    if (chunk->until < since - 1s) continue;
    ReadingUnpacker readings(chunk->packed);
    while (const auto* reading = readings.next()) {
      if (reading->at <= chunk->until) take(*reading);
    }
  }
  return true;
}

std::vector<std::string> WatchedChannels::asked_since(Time since) const {
  std::vector<std::string> channels;
  for (const auto& [channel, asked] : asked_) {
    if (asked.at >= since) channels.push_back(channel);
  }
  std::ranges::stable_partition(channels, [&](const std::string& channel) {
    return asked_.at(channel).by_engineer_at >= since;
  });
  return channels;
}

std::shared_ptr<RecentHistory> WatchedChannels::ask_for(const std::vector<Tile>& tiles, Asker asker,
                                                        const Telemetry& telemetry, Time now) {
  DataSetup added{.catalogue = telemetry.setup().catalogue};
  for (const auto& tile : tiles) {
    if (const auto known = asked_.find(tile.channel); known != asked_.end()) {
      known->second.at = now;
      if (asker == Asker::kEngineer) known->second.by_engineer_at = now;
    } else if (added.catalogue->find(tile.channel) != nullptr) {
      added.layout.tiles.push_back({.channel = tile.channel});
    }
  }
  if (added.layout.tiles.empty() || !decoding_.expired() || now - decoded_at_ < kBetweenDecodings)
    return nullptr;
  decoded_at_ = now;
  auto history = std::make_shared<RecentHistory>();
  history->telemetry_.configure(std::move(added));
  history->undecoded_ = recent_;
  decoding_ = history;
  return history;
}

bool WatchedChannels::take_up(RecentHistory& history, Telemetry& telemetry, Time now) {
  const auto& added = history.telemetry_.setup();
  if (decoding_.lock().get() != &history || added.catalogue != telemetry.setup().catalogue)
    return false;
  // The few readings that came while it was being decoded.
  history.undecoded_.assign(
      std::ranges::lower_bound(recent_, history.next_number_, {}, &RecentHistory::Chunk::number),
      recent_.end());
  history.decode();

  std::erase_if(asked_, [&](const auto& entry) { return now - entry.second.at > kWatchedFor; });
  for (const auto& tile : added.layout.tiles) {
    if (asked_.size() < kMostWatched) asked_[tile.channel] = {.at = now};
  }
  telemetry.watch(asked_since(Time::min()), history.telemetry_);
  return true;
}

}  // namespace pitlink::pit
