// Reads Vector's ASC logs, classic and CAN FD.
#include "common/sensors/log_format.h"
#include "common/sensors/words.h"

namespace pitlink {
namespace {

bool is_direction(std::string_view word) { return same_word(word, "Rx") || same_word(word, "Tx"); }

/// As in "Sat Sep 30 03:06:13.191 pm 2017", in English or German.
std::optional<WallTime> parse_asc_date(Words words) {
  constexpr std::array<std::string_view, 12> kMonths{
      "Jan",     "Feb",     "Mar Mrz M\xC3\xA4r M\xE4r",
      "Apr",     "May Mai", "Jun",
      "Jul",     "Aug",     "Sep",
      "Oct Okt", "Nov",     "Dec Dez"};
  words.next();
  const auto month = words.next();
  const auto* named = std::ranges::find_if(kMonths, [&](std::string_view names) {
    return month.size() >= 3 && names.find(month) != std::string_view::npos;
  });
  std::tm time{};
  time.tm_mon = static_cast<int>(named - kMonths.begin());
  const bool has_day = read_whole(words.next(), time.tm_mday);
  const auto clock = words.next();
  const auto half =
      same_word(words.peek(), "am") || same_word(words.peek(), "pm") ? words.next() : "";
  const auto colon = clock.find(':');
  std::uint16_t year = 0;
  if (named == kMonths.end() || !has_day || colon > 2 || clock.size() < colon + 5 ||
      !read_whole(clock.substr(0, colon), time.tm_hour) ||
      !read_whole(clock.substr(colon + 1, 2), time.tm_min) || !read_whole(words.next(), year))
    return std::nullopt;
  if (!half.empty()) time.tm_hour = time.tm_hour % 12 + (same_word(half, "pm") ? 12 : 0);
  time.tm_year = year - 1900;
  const auto minute = from_local_time(time);
  const auto seconds = parse_seconds(clock.substr(colon + 4));
  return minute && seconds ? std::optional(*minute + *seconds) : std::nullopt;
}

/// Some programs say "relative", and mean relative to the start.
bool stamps_only_rise(const LogFile& file) {
  std::vector<Duration> stamps;
  for (const auto line : file.head_lines()) {
    if (const auto stamp = parse_seconds(Words(line).next())) stamps.push_back(*stamp);
  }
  if (!stamps.empty()) stamps.pop_back();
  const bool sorted = std::ranges::is_sorted(stamps);
  return sorted && std::unique(stamps.begin(), stamps.end()) - stamps.begin() >= 10;
}

class AscLog : public LineFormat {
 public:
  AscLog(LogFile& file, LogAccount& account)
      : LineFormat(file, account), only_rise_(stamps_only_rise(file)) {
    account.format = "Vector ASC";
  }

 private:
  bool read_line(std::string_view line, Reading& reading) override {
    Words words(line);
    const auto first = words.next();
    const auto stamp = parse_seconds(first);
    if (!stamp) return read_heading(first, words);
    if (relative_ && *stamp > 24h) return skip();
    reading.at = at_ = relative_ ? at_ + *stamp : *stamp;
    const auto second = words.next();
    if (second == "CANFD") return read_fd_frame(words, reading);
    if (second == "Start") return false;
    if (read_channel(second, reading)) return read_frame(words, reading);
    return skip(second.empty() || is_digit(second[0]) ? Flaw::kUnreadableLine : Flaw::kOtherEvent);
  }

  bool read_heading(std::string_view first, Words words) {
    if (same_word(first, "date")) {
      if (!account_.clock_zero) account_.clock_zero = parse_asc_date(words);
    } else if (same_word(first, "Begin")) {
      // A converter puts its own date at the top, and the measurement's here.
      words.next();
      if (const auto began = parse_asc_date(words); began && !std::exchange(has_block_date_, true))
        account_.clock_zero = began;
    } else if (same_word(first, "base")) {
      base_ = same_word(words.next(), "dec") ? 10 : 16;
      words.next();
      const bool says_relative = same_word(words.next(), "relative");
      relative_ = says_relative && !only_rise_;
      if (says_relative && only_rise_)
        account_.assumptions.insert(
            "the times are called relative, but only rise, so they count from the start");
    } else if (!first.empty() && !first.starts_with("//") &&
               std::ranges::none_of(std::array{"internal", "no", "End"},
                                    [&](const char* word) { return same_word(first, word); })) {
      skip();
    }
    return false;
  }

  static bool read_channel(std::string_view word, Reading& reading) {
    std::uint8_t channel = 0;
    if (!read_whole(word, channel)) return false;
    name_bus(reading, std::max<unsigned>(channel, 1) - 1);
    return true;
  }

  static bool read_id(std::string_view word, int base, CanFrame& frame) {
    frame.extended = word.ends_with('x') || word.ends_with('X');
    if (frame.extended) word.remove_suffix(1);
    if (!read_whole(word, frame.id, base) || frame.id > 0x1FFF'FFFF) return false;
    frame.extended = frame.extended || frame.id > 0x7FF;
    return true;
  }

  /// Where a message goes by its name, the line ends with its ID in decimal.
  static bool read_trailing_id(std::string_view rest, CanFrame& frame) {
    constexpr std::string_view kLabel = " ID = ";
    const auto at = rest.find(kLabel);
    return at != std::string_view::npos &&
           read_id(Words(rest.substr(at + kLabel.size())).next(), 10, frame);
  }

  bool read_data(Words& words, CanFrame& frame) const {
    if (base_ == 16) return read_hex_bytes(words, frame);
    for (std::size_t index = 0; index < frame.size; ++index) {
      if (!read_whole(words.next(), frame.data[index])) return false;
    }
    // A decimal number does not show whether it is whole.
    return !file_.line_is_cut() || !words.rest().empty();
  }

  /// As in "100 Rx d 2 E8 03".
  bool read_frame(Words& words, Reading& reading) {
    auto& frame = reading.frame;
    const auto id = words.next();
    if (same_word(id, "ErrorFrame")) return skip(Flaw::kErrorFrame);
    const auto direction = words.next();
    if (!is_direction(direction))
      return skip(direction != "TxRq" && read_id(id, base_, frame) ? Flaw::kUnreadableLine
                                                                   : Flaw::kOtherEvent);
    // A name such as DCDC is a number too.
    const bool is_named = !is_digit(id[0]) && read_trailing_id(words.rest(), frame);
    if (!is_named && !read_id(id, base_, frame) && !read_trailing_id(words.rest(), frame))
      return skip();
    const auto type = words.next();
    frame.remote = same_word(type, "r");
    unsigned code = 0;
    const bool has_code = read_whole(words.next(), code, base_) && code < 16;
    frame.size = static_cast<std::uint8_t>(has_code ? std::min(code, 8U) : 0);
    return frame.remote || (same_word(type, "d") && has_code && read_data(words, frame)) || skip();
  }

  /// As in "1 Rx 300 Name 1 0 2 2 E8 03 102203 133 303000", which ends in flags. It may be a
  /// classic frame.
  bool read_fd_frame(Words& words, Reading& reading) {
    constexpr unsigned kFdFlag = 0x1000;
    auto& frame = reading.frame;
    if (!read_channel(words.next(), reading)) return skip();
    const auto direction = words.next();
    const auto id = words.next();
    if (same_word(id, "ErrorFrame")) return skip(Flaw::kErrorFrame);
    if (direction == "TxRq") return skip(Flaw::kOtherEvent);
    auto fast = words.next();
    if (fast != "0" && fast != "1") fast = words.next();
    words.next();
    unsigned code = 0;
    if (!is_direction(direction) || !read_id(id, base_, frame) ||
        !read_whole(words.next(), code, 16) || !read_whole(words.next(), frame.size) ||
        frame.size > frame.data.size() || !read_data(words, frame))
      return skip();
    words.next();
    words.next();
    unsigned flags = 0;
    if (!read_whole(words.next(), flags, 16)) flags = kFdFlag;
    frame.remote = frame.size == 0 && (code > 0 || (flags & 0x10) != 0);
    frame.fast = fast == "1" && !frame.remote;
    frame.fd = !frame.remote && ((flags & kFdFlag) != 0 || frame.fast || frame.size > 8);
    if (frame.remote) frame.size = static_cast<std::uint8_t>(std::min(code, 8U));
    return true;
  }

  bool only_rise_;
  bool has_block_date_ = false;
  int base_ = 16;
  bool relative_ = false;  ///< Each stamp counts from the event before.
  Duration at_{};
};

}  // namespace

bool is_asc_line(std::string_view line) {
  Words words(line);
  const auto first = words.next();
  const auto second = words.next();
  if (same_word(first, "base")) return same_word(second, "hex") || same_word(second, "dec");
  if (same_word(first, "Begin")) return same_word(second, "Triggerblock");
  words.next();
  const bool has_direction = is_direction(words.next());
  return parse_seconds(first) && (second == "CANFD" || (has_direction && words.next() == "d"));
}

std::unique_ptr<LogFormat> open_asc(LogFile& file, LogAccount& account) {
  return std::make_unique<AscLog>(file, account);
}

}  // namespace pitlink
