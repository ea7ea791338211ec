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

/// What a microphone gives. With one channel, both sides are the same.
struct StereoBlock {
  Time captured;  ///< Of the first sample.
  Block left{};
  Block right{};
};

}  // namespace pitlink
