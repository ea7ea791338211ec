// Sizes, times and rates as people read them.
#pragma once

#include <string>

#include "proto/units.h"

namespace pitlink {

/// "340 kB", "12 MB", "1.4 GB".
[[nodiscard]] std::string size_text(std::int64_t bytes);
/// "35 ms", "2.4 s", "12 min", "3.5 h".
[[nodiscard]] std::string duration_text(Duration duration);
/// "850 kbit/s", "3.9 Mbit/s".
[[nodiscard]] std::string rate_text(BitRate rate);

}  // namespace pitlink
