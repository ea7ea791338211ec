// CAN frames as lines of text, as can-utils' candump logs or prints them.
#pragma once

#include <optional>

#include "proto/reading.h"

namespace pitlink {

void append_candump(std::string& out, const Reading& reading);
/// A line with a time in seconds. False for any other line, and for an error frame.
[[nodiscard]] bool parse_candump(std::string_view line, Reading& reading);

/// A line in any of candump's styles.
struct CandumpLine {
  enum class Kind : std::uint8_t { kUnreadable, kFrame, kErrorFrame };

  Kind kind = Kind::kUnreadable;
  std::string_view stamp;  ///< What its brackets hold. Empty when it has no time.
  bool printed = false;    ///< For the screen, and not for a log file.
};
/// Fills in the reading, but for its time.
[[nodiscard]] CandumpLine parse_candump_line(std::string_view line, Reading& reading);

}  // namespace pitlink
