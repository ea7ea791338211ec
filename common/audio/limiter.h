// Keeps sound under a ceiling without adding delay. Not thread-safe.
#pragma once

#include <cmath>

#include "common/audio/sound.h"

namespace pitlink {

class Limiter {
 public:
  explicit Limiter(float ceiling) : ceiling_(ceiling) {}

  /// The gain falls at once and recovers over a tenth of a second, so that only the first peak of
  /// a loud sound is flattened.
  void apply(Block& block) {
    constexpr float kRelease = 1 - 1.0F / samples_in(100ms);
    // Most blocks need nothing, and this loop is far quicker than the next.
    int over = 0;
    for (const float sample : block) over += std::abs(sample) > ceiling_ ? 1 : 0;
    if (over == 0 && peak_ <= ceiling_) return;
    for (auto& sample : block) {
      peak_ = std::max({std::abs(sample), peak_ * kRelease, ceiling_});
      sample *= ceiling_ / peak_;
    }
  }

 private:
  float ceiling_;
  float peak_ = 0;
};

}  // namespace pitlink
