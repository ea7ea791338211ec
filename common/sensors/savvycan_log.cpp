// Reads SavvyCAN's own CSV, which it calls GVRET, also after a spreadsheet has saved it.
#include <bitset>

#include "common/sensors/log_format.h"
#include "common/sensors/words.h"
#include "common/sys/error.h"
#include "proto/plain_text.h"

namespace pitlink {
namespace {

/// A row's cells, none of which holds the separator.
class Cells {
 public:
  Cells(std::string_view row, char separator)
      : at_(row.begin()), end_(row.end()), separator_(separator) {}

  [[nodiscard]] bool at_end() const { return at_ == end_; }
  /// Without blanks and quotes around it.
  std::string_view next() {
    const auto* first = at_;
    while (at_ != end_ && *at_ != separator_) ++at_;
    const auto* last = at_;
    if (at_ != end_) ++at_;
    while (first != last && is_padding(*first)) ++first;
    while (first != last && is_padding(last[-1])) --last;
    return {first, last};
  }

 private:
  static bool is_padding(char letter) { return is_blank(letter) || letter == '"'; }

  const char* at_;
  const char* end_;
  char separator_;
};

struct SavvyCanHeading {
  /// `kData` is the first byte, and the other bytes count on from it.
  enum Column : std::uint8_t { kTime, kId, kExtended, kBus, kLength, kOther, kData };

  char separator = ',';
  std::vector<std::uint8_t> columns;

  static std::uint8_t column_named(std::string_view name) {
    constexpr std::array kNames{"Time Stamp", "ID", "Extended", "Bus", "LEN"};
    std::uint8_t byte = 0;
    if (same_word(name.substr(0, 1), "D") && read_whole(name.substr(1), byte) && byte >= 1 &&
        byte <= 64)
      return static_cast<std::uint8_t>(kData + byte - 1);
    const auto is_it = [&](const char* each) { return same_word(name, each); };
    return static_cast<std::uint8_t>(std::ranges::find_if(kNames, is_it) - kNames.begin());
  }

  static std::optional<SavvyCanHeading> parse(std::string_view line) {
    const auto first = line.find_first_of(",;\t|");
    if (first == std::string_view::npos) return std::nullopt;
    SavvyCanHeading heading{line[first]};
    auto& columns = heading.columns;
    for (Cells cells(line, heading.separator); !cells.at_end();)
      columns.push_back(column_named(cells.next()));
    for (const auto needed : {kTime, kId, kLength, kData}) {
      if (std::ranges::count(columns, needed) != 1) return std::nullopt;
    }
    // The bytes of a CAN FD frame run on past the heading.
    while (columns.back() >= kData && columns.back() < kData + 63)
      columns.push_back(static_cast<std::uint8_t>(columns.back() + 1));
    return heading;
  }
};

class SavvyCanLog : public LineFormat {
 public:
  SavvyCanLog(LogFile& file, LogAccount& account) : LineFormat(file, account) {
    account.format = "SavvyCAN CSV";
  }

 private:
  using Column = SavvyCanHeading::Column;

  bool read_line(std::string_view line, Reading& reading) override {
    if (heading_ && read_row(line, reading)) return true;
    if (auto heading = SavvyCanHeading::parse(line)) {
      heading_ = std::move(heading);
    } else if (line.find_first_not_of(",;|\" \t") != std::string_view::npos &&
               !line.starts_with("sep=")) {
      skip();
    }
    return false;
  }

  bool read_row(std::string_view line, Reading& reading) {
    auto& frame = reading.frame;
    Cells cells(line, heading_->separator);
    name_bus(reading, 0);
    std::bitset<64> has_byte;
    for (const auto column : heading_->columns) {
      if (column < Column::kData) {
        if (!read_cell(column, cells.next(), reading)) return false;
      } else if (!cells.at_end()) {
        const auto cell = cells.next();
        auto& byte = frame.data.at(column - Column::kData);
        // A spreadsheet drops the leading zero, but so does a power cut the second digit.
        const bool may_be_short =
            cell.size() == 1 && (!file_.line_is_cut() || cell.end() != line.end());
        has_byte[column - Column::kData] =
            read_hex_byte(cell, byte) || (may_be_short && read_whole(cell, byte));
      }
    }
    frame.fd = frame.size > 8;
    if (frame.fd && has_byte == 0xFF && (cuts_frames_ || !file_.line_is_cut())) {
      cuts_frames_ = true;
      frame.size = 8;
      account_.assumptions.insert("the file has only the first 8 bytes of its CAN FD frames");
    }
    if ((~has_byte << (64 - frame.size)).any()) return false;
    frame.extended = frame.extended || frame.id > 0x7FF;
    // Set to the system's clock, it counts from 1970.
    if (reading.at > 1'000'000'000s) account_.clock_zero = WallTime();
    return true;
  }

  bool read_cell(std::uint8_t column, std::string_view cell, Reading& reading) const {
    constexpr std::int64_t kMostMicros = 100'000'000'000'000'000;
    auto& frame = reading.frame;
    std::int64_t micros = 0;
    std::uint8_t bus = 0;
    switch (column) {
      case Column::kTime:
        if (!read_whole(cell, micros)) {
          if (cell.find("E+") != std::string_view::npos && cell.size() < 24)
            fail(
                "a spreadsheet has rounded the time stamps in {}, as to {} in line {} (use the "
                "file as SavvyCAN saved it)",
                file_.file().path().string(), plain_text(cell, 24), line());
          return false;
        }
        if (micros > kMostMicros || micros < -kMostMicros) return false;
        reading.at = Duration(micros);
        return true;
      case Column::kId:
        if (cell.starts_with("0x")) cell.remove_prefix(2);
        return read_whole(cell, frame.id, 16) && frame.id <= 0x1FFF'FFFF;
      case Column::kExtended:
        if (cell == "false" || cell == "0") return true;
        frame.extended = same_word(cell, "true") || cell == "1";
        return frame.extended || same_word(cell, "false");
      case Column::kBus:
        if (!read_whole(cell, bus)) return false;
        if (bus > 0) name_bus(reading, bus);
        return true;
      case Column::kLength: return read_whole(cell, frame.size) && frame.size <= frame.data.size();
      default: return true;
    }
  }

  std::optional<SavvyCanHeading> heading_;
  bool cuts_frames_ = false;
};

}  // namespace

bool is_savvycan_line(std::string_view line) { return SavvyCanHeading::parse(line).has_value(); }

std::unique_ptr<LogFormat> open_savvycan(LogFile& file, LogAccount& account) {
  return std::make_unique<SavvyCanLog>(file, account);
}

}  // namespace pitlink
