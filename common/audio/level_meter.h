// The recent peak of some sound, for a meter. One thread feeds it; any may read.
#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>

#include "common/audio/sound.h"

namespace pitlink {

class LevelMeter {
 public:
  void add(Sound sound, Time now) {
    float peak = level(now);
    for (const float sample : sound) peak = std::max(peak, std::abs(sample));
    peak_ = peak;
    at_ = now;
  }

  /// From 0 to 1. It falls by itself when no sound comes.
  [[nodiscard]] float level(Time now) const {
    constexpr double kFallSeconds = 0.12;
    return peak_ * static_cast<float>(std::exp(-std::clamp(to_seconds(now - at_.load()), 0.0, 5.0) /
                                               kFallSeconds));
  }

 private:
  std::atomic<float> peak_ = 0;
  std::atomic<Time> at_{};
};

}  // namespace pitlink
