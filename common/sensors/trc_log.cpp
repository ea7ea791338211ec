// Reads PEAK's TRC traces, of versions 1.0 to 2.1.
#include <cmath>

#include "common/sensors/log_format.h"
#include "common/sensors/words.h"
#include "common/sys/error.h"
#include "proto/plain_text.h"

namespace pitlink {
namespace {

constexpr std::string_view kTrcVersionKey = ";$FILEVERSION=";
constexpr std::string_view kTrcColumnsKey = ";$COLUMNS=";
constexpr std::string_view kTrcStartKey = ";$STARTTIME=";

/// In the letters of version 2: Number, Offset, Type, Bus, ID, direction, Reserved, length in bytes
/// (l) or as a code (L), and Data.
constexpr auto kTrcColumns = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"1.0", "NOIlD"},
    {"1.1", "NOTIlD"},
    {"1.2", "NOBTIlD"},
    {"1.3", "NOBTIRlD"},
    {"2.0", "NOTIdlD"},
    {"2.1", "NOTBIdRLD"},
});

/// Days since 30 December 1899, in local time.
std::optional<WallTime> parse_trc_start(std::string text) {
  std::ranges::replace(text, ',', '.');
  constexpr double kDaysTo1970 = 25'569;
  double days = 0;
  std::from_chars(text.data(), text.data() + text.size(), days);
  if (std::isnan(days) || days < kDaysTo1970 || days > 2 * kDaysTo1970) return std::nullopt;
  const auto local = from_seconds((days - kDaysTo1970) * 86'400);
  const auto seconds = static_cast<std::time_t>(local / 1s);
  std::tm time{};
  gmtime_r(&seconds, &time);
  const auto start = from_local_time(time);
  return start ? std::optional(*start + local % 1s) : std::nullopt;
}

class TrcLog : public LineFormat {
 public:
  TrcLog(LogFile& file, LogAccount& account) : LineFormat(file, account) {
    account.format = "PCAN TRC";
  }

 private:
  bool read_line(std::string_view line, Reading& reading) override {
    Words words(line);
    const auto first = words.peek();
    if (first.empty() || first.starts_with(';')) return read_heading(first);
    if (columns_.empty())
      fail("{} is a TRC file of version {} without its columns (PEAK-Converter makes version 2.1)",
           file_.file().path().string(), version_);
    name_bus(reading, 0);
    for (const char column : columns_) {
      if (column == 'D') return read_data(words, reading.frame);
      if (const auto flaw = read_column(column, words.next(), reading)) return skip(*flaw);
    }
    return skip();
  }

  bool read_heading(std::string_view word) {
    if (word.starts_with(kTrcVersionKey)) {
      version_ = plain_text(word.substr(kTrcVersionKey.size()), 8);
      columns_.clear();
      for (const auto& [version, columns] : kTrcColumns) {
        if (version == version_) columns_ = columns;
      }
    } else if (word.starts_with(kTrcColumnsKey)) {
      columns_ = word.substr(kTrcColumnsKey.size(), 64);
      std::erase(columns_, ',');
      const auto has = [&](const char* letters) {
        return columns_.find_first_of(letters) < columns_.find('D');
      };
      if (!has("O") || !has("I") || !has("lL")) columns_.clear();
    } else if (word.starts_with(kTrcStartKey) && !account_.clock_zero) {
      account_.clock_zero = parse_trc_start(std::string(word.substr(kTrcStartKey.size())));
    }
    return false;
  }

  static std::optional<Flaw> read_type(std::string_view type, CanFrame& frame) {
    if (type == "DT" || type == "Rx" || type == "Tx") return std::nullopt;
    frame.remote = type == "RR";
    frame.fast = type == "FB" || type == "BI";
    frame.fd = frame.fast || type == "FD" || type == "FE";
    if (frame.remote || frame.fd) return std::nullopt;
    if (type == "ER" || type == "Error") return Flaw::kErrorFrame;
    const bool is_event = type == "ST" || type == "EC" || type == "EV" || type == "Warng";
    return is_event ? Flaw::kOtherEvent : Flaw::kUnreadableLine;
  }

  static std::optional<Flaw> read_column(char column, std::string_view word, Reading& reading) {
    auto& frame = reading.frame;
    bool sound = true;
    unsigned number = 0;
    if (column == 'T') return read_type(word, frame);
    if (column == 'O') {
      const auto thousandfold = parse_seconds(word);
      sound = thousandfold.has_value();
      reading.at = thousandfold.value_or(0us) / 1000;
    } else if (column == 'B') {
      sound = read_whole(word, number) && number <= 255;
      if (sound && number > 1) name_bus(reading, number - 1);
    } else if (column == 'I') {
      // Version 1.0 has only this to mark the state of the bus.
      if (word == "FFFFFFFF") return Flaw::kOtherEvent;
      sound = read_whole(word, frame.id, 16) && frame.id <= 0x1FFF'FFFF;
      frame.extended = word.size() > 4 || frame.id > 0x7FF;
    } else if (column == 'l' || column == 'L') {
      sound = read_whole(word, number);
      if (column == 'L' && frame.fd) number = fd_size(number);
      // J1939's long messages are put together from frames.
      if (sound && number > (frame.fd ? 64 : 15)) return Flaw::kOtherEvent;
      frame.size = static_cast<std::uint8_t>(frame.fd ? number : std::min(number, 8U));
    }
    return sound ? std::nullopt : std::optional(Flaw::kUnreadableLine);
  }

  bool read_data(Words& words, CanFrame& frame) {
    frame.remote = frame.remote || words.peek() == "RTR";
    if (!read_hex_bytes(words, frame)) return skip();
    std::uint8_t more = 0;
    return !read_hex_byte(words.next(), more) || skip();
  }

  std::string version_ = "1.0";
  std::string columns_{kTrcColumns[0].second};
};

}  // namespace

bool is_trc_line(std::string_view line) {
  Words words(line);
  const auto first = words.next();
  if (first.starts_with(kTrcVersionKey)) return true;
  unsigned number = 0;
  return first.ends_with(')') && read_whole(first.substr(0, first.size() - 1), number) &&
         parse_seconds(words.next());
}

std::unique_ptr<LogFormat> open_trc(LogFile& file, LogAccount& account) {
  return std::make_unique<TrcLog>(file, account);
}

}  // namespace pitlink
