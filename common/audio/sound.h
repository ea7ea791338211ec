// Sound inside Pitlink: 48 kHz floats from -1 to 1, moved in blocks of 10 ms.
#pragma once

#include <array>

#include "proto/units.h"

namespace pitlink {

constexpr int kSoundRate = 48000;
constexpr std::size_t kBlockSamples = 480;

using Sound = std::span<const float>;
using Block = std::array<float, kBlockSamples>;

constexpr Duration duration_of(std::int64_t samples, int rate = kSoundRate) {
  return Duration{samples * 1'000'000 / rate};
}
constexpr Duration duration_of(Sound sound) {
  return duration_of(static_cast<std::int64_t>(sound.size()));
}
constexpr std::int64_t samples_in(Duration duration) {
  return duration.count() * kSoundRate / 1'000'000;
}

constexpr Duration kBlockDuration = duration_of(kBlockSamples);

constexpr std::int16_t to_pcm16(float sample) {
  return static_cast<std::int16_t>((sample > 1 ? 1 : sample > -1 ? sample : -1) * 32767);
}

/// The mean square.
constexpr double power_of(Sound sound) {
  double sum = 0;
  for (const float sample : sound) sum += sample * sample;
  return sound.empty() ? 0 : sum / static_cast<double>(sound.size());
}

/// Catmull-Rom, at `t` from 0 to 1 between `around[1]` and `around[2]`.
constexpr float interpolate(Sound around, float t) {
  const float a = 3 * (around[1] - around[2]) + around[3] - around[0];
  const float b = 2 * around[0] - 5 * around[1] + 4 * around[2] - around[3];
  return around[1] + 0.5F * t * (around[2] - around[0] + t * (b + t * a));
}

/// What a microphone gives. With one channel, both sides are the same.
struct StereoBlock {
  Time captured;  ///< Of the first sample.
  Block left{};
  Block right{};

  [[nodiscard]] Block mono() const {
    Block both;
    std::ranges::transform(left, right, both.begin(),
                           [](float one, float other) { return (one + other) / 2; });
    return both;
  }
};

}  // namespace pitlink
