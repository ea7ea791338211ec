// One-off requests from the pit, and the car's word on the outing that it is in.
#pragma once

#include <optional>
#include <string>

#include "proto/outing_date.h"
#include "proto/units.h"

namespace pitlink {

struct Command {
  enum class Action : std::uint8_t {
    kKeyFrame,
    kCloseSegment,
    kMark,
    kSetControl,
    kShortExposure,
    kResetControls,
    kDate
  };

  Action action{};
  /// For a key frame, the sequence number that could not be decoded. For a mark, the outing's
  /// time in milliseconds. For a date, the outing's start in milliseconds since 1970.
  std::int64_t at = 0;
  int camera = 0;  ///< 0 for the one in the main picture.
  int control = 0;
  std::int64_t value =
      0;  ///< For a date, its `OutingDate::Source`, or 0 from a clock that may be behind.
};

[[nodiscard]] std::string to_message(const Command& command);
/// Empty for an action that this version does not know.
[[nodiscard]] std::optional<Command> parse_command(std::string_view message);

struct OutingNotice {
  std::uint64_t id = 0;
  int number = 0;        ///< Of its folder on the car; 0 while the car has none.
  Time origin;           ///< The outing's time 0, on the car's clock.
  std::string manifest;  ///< The file's exact text.
  OutingDate date;

  bool operator==(const OutingNotice&) const = default;
};

[[nodiscard]] std::string to_message(const OutingNotice& outing);
[[nodiscard]] std::optional<OutingNotice> parse_outing_notice(std::string_view message);

}  // namespace pitlink
