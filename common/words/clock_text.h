// A time within an outing, as people read and type it.
#pragma once

#include <string>

#include "proto/units.h"

namespace pitlink {

/// "12:05" or "1:12:05"; with `precise`, "12:05.033".
[[nodiscard]] std::string clock_text(Duration time, bool precise = false);
/// Seconds, M:SS or H:MM:SS, with any decimals. Throws on anything else.
[[nodiscard]] Duration parse_clock_text(std::string_view text);

}  // namespace pitlink
