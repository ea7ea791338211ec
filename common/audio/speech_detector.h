// Tells speech from the noise around it by how far it rises above that noise. Not thread-safe.
#pragma once

#include <cmath>

#include "common/audio/sound.h"
#include "proto/recent_best.h"

namespace pitlink {

class SpeechDetector {
 public:
  /// Takes the next piece of the stream.
  bool hears_speech(Sound sound) {
    // Speech has pauses within any second or two; an engine has none.
    constexpr double kAboveNoise = 10;  // 10 dB
    constexpr double kQuietest = 3e-6;  // -55 dB
    time_ += duration_of(sound);
    const double weight = std::min(to_seconds(duration_of(sound)) / 0.02, 1.0);
    const double now = power_of(sound);
    power_ += (now - power_) * (floor_.known() ? weight : 1);
    floor_.add(power_, time_);
    return std::min(now, power_) > std::max(kQuietest, kAboveNoise * floor_.value());
  }

 private:
  Time time_;
  double power_ = 0;
  RecentBest<double> floor_{900ms};
};

}  // namespace pitlink
