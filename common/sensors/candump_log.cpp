// Reads all that candump logs or prints, with any GPS sentences between its lines.
#include "common/sensors/candump.h"
#include "common/sensors/gps_splitter.h"
#include "common/sensors/log_format.h"
#include "common/sensors/sentence_timer.h"
#include "common/sensors/words.h"
#include "common/sys/error.h"

namespace pitlink {
namespace {

// In 2001. A smaller stamp counts from a boot, or from the log's start.
constexpr Duration kEarliestDate = 1'000'000'000s;

/// -c colours the names of the buses.
std::string without_colours(std::string_view line) {
  std::string plain;
  for (std::size_t at = 0; at < line.size(); ++at) {
    if (line[at] != '\x1B') {
      plain += line[at];
    } else {
      at = std::min(line.find('m', at), line.size());
    }
  }
  return plain;
}

/// Nothing marks the stamps of -td, which are each the time since the frame before. They show in
/// that they have no trend: a true time is hardly ever as early as the one eight frames before it.
/// `padded` is for three digits of seconds, which only -td and -tz write.
bool are_differences(const std::vector<Duration>& stamps, bool padded) {
  if (stamps.size() < (padded ? 3U : 20U) || std::ranges::max(stamps) >= 1000s) return false;
  const auto lag = std::clamp<std::size_t>(stamps.size() / 4, 1, 8);
  std::size_t earlier = 0;
  std::size_t equal = 0;
  for (auto index = lag; index < stamps.size(); ++index) {
    if (stamps[index] < stamps[index - lag]) ++earlier;
    if (stamps[index] == stamps[index - lag]) ++equal;
  }
  const auto pairs = stamps.size() - lag;
  // Other programs write this format with coarse stamps, many of which are equal.
  const bool steady = equal + 1 >= pairs && stamps.back() % 1s != 0us;
  const auto against = earlier + (padded || steady ? equal : 0);
  return against >= 2 && against * 4 >= pairs;
}

class CandumpLog : public LineFormat {
 public:
  CandumpLog(LogFile& file, LogAccount& account, LogSource source)
      : LineFormat(file, account), source_(source), timer_(file.head(), account) {
    account.format = "candump";
    if (source == LogSource::kBareLog) find_style();
  }

  bool next(Reading& reading) override {
    return take_sentence(reading) || LineFormat::next(reading);
  }

 private:
  enum class Times : std::uint8_t { kRunning, kDifferences, kNone };

  void find_style() {
    std::vector<Duration> stamps;
    bool has_frame = false;
    bool has_stamp = false;
    bool padded = true;
    bool printed = true;
    Reading reading;
    for (const auto coloured : file_.head_lines()) {
      const auto line = without_colours(coloured);
      const auto parsed = parse_candump_line(line, reading);
      if (parsed.kind == CandumpLine::Kind::kUnreadable) continue;
      has_frame = true;
      has_stamp = has_stamp || !parsed.stamp.empty();
      padded = padded && parsed.stamp.starts_with('0') && parsed.stamp.find('.') == 3;
      printed = printed && parsed.printed;
      if (const auto stamp = parse_seconds(parsed.stamp)) stamps.push_back(*stamp);
    }
    if (has_frame && !has_stamp) {
      times_ = Times::kNone;
      account_.assumptions.insert(
          "the log has no times, so its frames are put 1 ms apart (candump -l or -ta keeps them)");
    }
    if (!are_differences(stamps, padded)) return;
    // Only what candump itself has printed, from its first line on, is sure enough to be added up.
    if (!padded || !printed || stamps[0] != 0us)
      fail("the times in {} do not run forwards (candump -td writes differences; use -l or -ta)",
           file_.file().path().string());
    times_ = Times::kDifferences;
    account_.assumptions.insert(
        "the times are differences, as candump -td prints, and are added up");
  }

  bool read_line(std::string_view line, Reading& reading) override {
    if (source_ == LogSource::kOuting && file_.line_is_cut()) return false;
    auto parsed = parse_candump_line(line, reading);
    if (parsed.kind == CandumpLine::Kind::kUnreadable && line.find('\x1B') != std::string::npos) {
      uncoloured_ = without_colours(line);
      parsed = parse_candump_line(uncoloured_, reading);
    }
    if (parsed.kind == CandumpLine::Kind::kUnreadable) return read_other_line(line, reading);
    const auto at = time_of(parsed.stamp);
    if (!at) return skip();
    reading.at = at_ = *at;
    after_error_ = parsed.kind == CandumpLine::Kind::kErrorFrame;
    after_frame_ = true;
    return !after_error_ || skip(Flaw::kErrorFrame);
  }

  std::optional<Duration> time_of(std::string_view stamp) {
    if (times_ == Times::kNone) return at_ + 1ms;
    auto at = parse_seconds(stamp);
    if (times_ == Times::kDifferences)
      return at && *at < 24h ? std::optional(at_ + *at) : std::nullopt;
    if (!at) at = parse_date(stamp);
    if (at >= kEarliestDate) account_.clock_zero = WallTime();
    return at;
  }

  /// -tA prints "2026-07-01 10:00:00.000000".
  std::optional<Duration> parse_date(std::string_view stamp) {
    constexpr std::size_t kUpToSeconds = 17;
    if (stamp.size() <= kUpToSeconds) return std::nullopt;
    if (!stamp.starts_with(minute_text_) || minute_text_.empty()) {
      minute_text_ = stamp.substr(0, kUpToSeconds);
      std::tm time{};
      const bool sound = strptime(minute_text_.c_str(), "%Y-%m-%d %H:%M:", &time) != nullptr;
      minute_ = sound ? from_local_time(time) : std::nullopt;
    }
    const auto seconds = parse_seconds(stamp.substr(kUpToSeconds));
    if (!minute_ || !seconds) return std::nullopt;
    return minute_->time_since_epoch() + *seconds;
  }

  bool read_other_line(std::string_view line, Reading& reading) {
    const auto first = Words(line).next();
    // -e explains an error frame on indented lines.
    if (first.empty() || first.starts_with('#') || (after_error_ && line.starts_with('\t')))
      return false;
    if (first == "DROPCOUNT:") return skip(Flaw::kLoggerLoss);
    if (line.find('$') == std::string_view::npos) return skip();
    for (const char byte : line) splitter_.add(byte);
    splitter_.add('\n');
    return splitter_.has_sentence() ? take_sentence(reading) : skip();
  }

  bool take_sentence(Reading& reading) {
    while (splitter_.has_sentence()) {
      if (after_frame_) timer_.go_on_from(at_);
      after_frame_ = false;
      timer_.add(*splitter_.take());
    }
    return timer_.take(reading);
  }

  LogSource source_;
  Times times_ = Times::kRunning;
  Duration at_{};
  std::string uncoloured_;
  std::string minute_text_;
  std::optional<WallTime> minute_;
  bool after_error_ = false;
  bool after_frame_ = false;
  GpsSplitter splitter_;
  SentenceTimer timer_;
};

}  // namespace

bool is_candump_line(std::string_view line) {
  Reading reading;
  return parse_candump_line(without_colours(line), reading).kind != CandumpLine::Kind::kUnreadable;
}

std::unique_ptr<LogFormat> open_candump(LogFile& file, LogAccount& account, LogSource source) {
  return std::make_unique<CandumpLog>(file, account, source);
}

}  // namespace pitlink
