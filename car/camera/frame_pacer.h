// Thins a camera's frames to a lower rate, evenly and despite jitter. Not thread-safe.
#pragma once

#include <algorithm>

#include "proto/units.h"

namespace pitlink::car {

class FramePacer {
 public:
  [[nodiscard]] bool due(Time captured, Duration period, Duration camera_period) const {
    // At the camera's own rate nothing is thinned, however unevenly its frames come.
    if (period <= camera_period * 101 / 100) return true;
    return captured + camera_period / 2 >= slot_ + period;
  }

  void taken(Time captured, Duration period) {
    // Slots follow each other exactly, unless one was missed.
    slot_ = std::chrono::abs(captured - (slot_ + period)) < period ? slot_ + period : captured;
  }

 private:
  Time slot_ = Time() - 24h;  // Long ago, even on a board that has just started.
};

}  // namespace pitlink::car
