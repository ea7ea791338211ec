// NMEA 0183, as GPS receivers speak it.
#pragma once

#include <optional>
#include <string>

#include "proto/reading.h"

namespace pitlink {

/// In degrees north and east.
struct Position {
  double latitude = 0;
  double longitude = 0;

  bool operator==(const Position&) const = default;
};

/// What one sentence says. What it leaves empty, or calls void, stays unknown.
struct GpsReport {
  enum class Kind : std::uint8_t {
    kOther,
    kFix,            ///< GGA, GNS or GLL.
    kFixWithCourse,  ///< RMC.
    kCourse,         ///< VTG, which has no time.
  };

  Kind kind = Kind::kOther;
  std::optional<Duration> time_of_day;  ///< UTC.
  std::optional<std::chrono::sys_days> date;
  std::optional<Position> position;
  std::optional<double> speed_kmh;
  std::optional<double> heading;
  std::optional<double> altitude_m;
  std::optional<double> satellites;
};

/// Reads RMC, GGA, GNS, GLL and VTG from any talker.
[[nodiscard]] GpsReport parse_nmea(std::string_view sentence);
/// Puts "$" before the fields, and their checksum after.
[[nodiscard]] std::string make_sentence(std::string_view fields);

/// Our own sentence, which other programs pass over: when the next one came.
[[nodiscard]] std::string stamp_sentence(Duration at);
[[nodiscard]] std::optional<Duration> parse_stamp_sentence(std::string_view sentence);

/// Finds the sentences in a stream that may hold anything else in between. Not thread-safe.
class NmeaSplitter {
 public:
  /// True when this byte ends a sentence whose checksum fits.
  bool add(char byte);
  [[nodiscard]] const std::string& sentence() const { return sentence_; }
  /// Broken sentences, and runs of binary data.
  [[nodiscard]] std::int64_t skipped() const { return skipped_; }

 private:
  std::string sentence_;
  bool within_ = false;
  bool in_binary_ = false;
  std::int64_t skipped_ = 0;
};

/// The shorter way from one time of day to another, which may lead across midnight.
[[nodiscard]] constexpr Duration time_between(Duration from, Duration to) {
  return (to - from + 36h) % 24h - 12h;
}

}  // namespace pitlink
