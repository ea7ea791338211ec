// CAN frames as lines of text, in the log format of can-utils' candump.
#pragma once

#include <optional>

#include "proto/reading.h"

namespace pitlink {

void append_candump(std::string& out, const Reading& reading);
/// Also takes what `candump -ta` prints. False for any other line, and for an error frame.
[[nodiscard]] bool parse_candump(std::string_view line, Reading& reading);

/// Seconds with up to nine decimals, exactly to the microsecond.
[[nodiscard]] std::optional<Duration> parse_seconds(std::string_view text);

}  // namespace pitlink
