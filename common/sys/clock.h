// The monotonic clock that stamps every sample.
#pragma once

#include <functional>
#include <stop_token>

#include "proto/units.h"

namespace pitlink {

inline Time now() {
  return std::chrono::time_point_cast<Duration>(std::chrono::steady_clock::now());
}

/// For a class that acts by itself, and which a test runs in a time of its own.
using Clock = std::function<Time()>;

/// False when stopped before the time came.
bool sleep_until(Time time, const std::stop_token& stop);
inline bool sleep_for(Duration duration, const std::stop_token& stop) {
  return sleep_until(now() + duration, stop);
}

}  // namespace pitlink
