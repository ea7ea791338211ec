// Finds the period at which speech repeats, where it can be cut or looped without a click.
#pragma once

#include "common/audio/sound.h"

namespace pitlink {

constexpr std::size_t kShortestPeriod = 240;  // 5 ms: higher voices give a multiple of theirs.
constexpr std::size_t kLongestPeriod = 720;   // 15 ms, or 67 Hz.

/// `sound` holds at least two of the longest periods. Silence gives the longest.
[[nodiscard]] std::size_t find_period(Sound sound);

}  // namespace pitlink
