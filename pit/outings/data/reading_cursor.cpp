#include "pit/outings/data/reading_cursor.h"

#include "common/sys/error.h"
#include "common/sys/log.h"
#include "common/telemetry/channels/computing_decoder.h"
#include "common/words/clock_text.h"
#include "pit/outings/footage/outing_events.h"
#include "pit/outings/footage/timeline.h"

namespace pitlink::pit {
namespace {

void note_outages(Telemetry& telemetry, const fs::path& outing) {
  std::vector<std::string> notes;
  std::map<Duration, LinkQuality> changes;
  if (fs::exists(outing / OutingFile{OutingFile::Kind::kEvents, Origin::kLive}.name()))
    changes[-1us] = LinkQuality::kGood;
  for (const auto& event : read_outing_events(outing, 24h * 365, notes)) {
    if (event.kind == Event::Kind::kLinkWeak) changes[event.at] = LinkQuality::kWeak;
    if (event.kind == Event::Kind::kLinkGood) changes[event.at] = LinkQuality::kGood;
    if (event.kind != Event::Kind::kLinkDown) continue;
    // Every session ends in an outage, so without any there was no pit to tell the link by.
    changes[-1us] = changes[event.at + event.length] = LinkQuality::kGood;
    changes[event.at] = LinkQuality::kNone;
  }
  for (const auto& [at, quality] : changes) telemetry.note_link(at, quality);
}

void keep_logs_near(TimeRange range, std::deque<fs::path>& logs) {
  // Plots look this far back.
  constexpr Duration kMargin = 30s;
  const auto start_of = [](const fs::path& log) {
    LogReader reader(log, LogReader::Source::kOuting);
    const auto* first = reader.next();
    return first != nullptr ? std::optional(first->at) : std::nullopt;
  };
  while (logs.size() > 1 && range.from > kMargin &&
         start_of(logs[1]).value_or(range.from) < range.from - kMargin)
    logs.pop_front();
  while (logs.size() > 1 && start_of(logs.back()) > range.to) logs.pop_back();
}

}  // namespace

ReadingCursor::ReadingCursor(const fs::path& input, TimeRange range, Kinds kinds)
    : name_(input.string()) {
  std::error_code ignored;
  if (fs::is_regular_file(input, ignored)) {
    source_ = LogReader::Source::kBareLog;
    series_.emplace_back().files.push_back(input);
  } else if (!fs::exists(input, ignored)) {
    fail("there is no {} (name an outing's folder, a CAN log or a GPS log)", input.string());
  } else {
    std::optional<OutingFile> before;
    for (const auto& file : read_outing_folder(input).files) {
      if (file.kind != OutingFile::Kind::kGps &&
          (file.kind != OutingFile::Kind::kCan || kinds == Kinds::kGps))
        continue;
      if (!before || before->kind != file.kind || before->origin != file.origin)
        series_.emplace_back();
      series_.back().files.push_back(input / (before = file)->name());
    }
  }
  for (auto& series : series_) {
    if (series.files.front().extension() == ".log") keep_logs_near(range, series.files);
    for (const auto& file : series.files) bytes_ += static_cast<std::int64_t>(fs::file_size(file));
    advance(series);
  }
}

void ReadingCursor::advance(Series& series) {
  while (!series.reader || (series.waiting = series.reader->next()) == nullptr) {
    if (series.reader) {
      bytes_done_ += series.reader->bytes_read();
      add_account(*series.reader, account_);
      started_ = series.reader->started();
      series.reader.reset();
    }
    if (series.files.empty()) return;
    series.reader.emplace(series.files.front(), source_);
    series.files.pop_front();
  }
}

const Reading* ReadingCursor::next() {
  while (true) {
    if (given_ != nullptr) advance(*std::exchange(given_, nullptr));
    for (auto& series : series_) {
      if (series.waiting != nullptr &&
          (given_ == nullptr || series.waiting->at < given_->waiting->at))
        given_ = &series;
    }
    if (given_ == nullptr) return nullptr;
    const auto* reading = given_->waiting;
    auto& last = last_at_.at(reading->is_gps() ? 1 : 0);
    if (source_ == LogReader::Source::kOuting && reading->at <= last) continue;
    last = reading->at;
    if (reading->is_gps()) {
      ++sentences_;
    } else {
      census_.add(*reading);
    }
    return reading;
  }
}

double ReadingCursor::share_done() const {
  auto done = bytes_done_;
  for (const auto& series : series_) done += series.reader ? series.reader->bytes_read() : 0;
  return static_cast<double>(done) / static_cast<double>(bytes_);
}

void ReadingCursor::add_account(const LogReader& reader, LogAccount& account) const {
  if (source_ == LogReader::Source::kBareLog) {
    account = reader.account();
  } else {
    account.add(reader.account());
  }
}

std::vector<Remark> ReadingCursor::account(const Catalogue* catalogue) const {
  auto logs = account_;
  for (const auto& series : series_) {
    if (series.reader) add_account(*series.reader, logs);
  }
  std::vector<std::string> found;
  if (census_.frames() > 0)
    found.push_back(fmt::format("{} on {}", counted(census_.frames(), "frame"),
                                fmt::join(census_.buses(), ", ")));
  if (sentences_ > 0) found.push_back(counted(sentences_, "GPS sentence"));
  auto remarks = logs.remarks();
  if (!found.empty()) {
    remarks.insert(remarks.begin(), {fmt::format("read {}{}: {}, up to {}", name_,
                                                 logs.format.empty() ? "" : " as " + logs.format,
                                                 fmt::join(found, " and "),
                                                 clock_text(std::ranges::max(last_at_), true))});
  }
  if (catalogue == nullptr) return remarks;
  for (const auto& encoding : catalogue->encodings()) remarks.push_back({encoding});
  std::ranges::move(census_.remarks(*catalogue), std::back_inserter(remarks));
  return remarks;
}

std::optional<WallTime> ReadingCursor::started() const {
  return !series_.empty() && series_[0].reader ? series_[0].reader->started() : started_;
}

Telemetry read_telemetry(const fs::path& input, const DataSetup& setup, TimeRange range,
                         const std::function<bool(double)>& progress,
                         std::vector<Remark>* account) {
  Telemetry telemetry;
  telemetry.configure(setup);
  const bool needs_can = std::ranges::any_of(setup.kept_channels(), [&](const auto& name) {
    return std::ranges::any_of(telemetry.signals_of(name), [&](const Signal* signal) {
      return signal->bits > 0 || setup.catalogue->math()->computes(*signal);
    });
  });
  ReadingCursor cursor(input, range_to_read(*setup.catalogue, range),
                       needs_can ? ReadingCursor::Kinds::kAll : ReadingCursor::Kinds::kGps);
  for (std::int64_t count = 0; const auto* reading = cursor.next(); ++count) {
    telemetry.add(*reading, Arrival::kInOrder);
    if (progress && count % 10'000 == 0 && !progress(cursor.share_done())) break;
  }
  if (fs::is_directory(input)) note_outages(telemetry, input);
  if (account != nullptr) *account = cursor.account(needs_can ? setup.catalogue.get() : nullptr);
  return telemetry;
}

Course read_course(const fs::path& input, const DataSetup& setup, std::vector<Remark>* account) {
  DataSetup only_gps{.tracks = setup.tracks};
  only_gps.layout.set_gates(setup.layout.gates());
  return read_telemetry(input, only_gps, {}, nullptr, account).course();
}

void log_account(const std::vector<Remark>& account) {
  for (const auto& remark : account)
    log_line(remark.warns ? Severity::kWarning : Severity::kInfo, remark.text);
}

}  // namespace pitlink::pit
