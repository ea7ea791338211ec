// Makes and measures test sound.
#pragma once

#include <cmath>
#include <numbers>

#include "common/audio/sound.h"

namespace pitlink {

/// The `index`th block of an endless sine.
inline Block tone_block(double hertz, std::int64_t index, double amplitude = 0.5) {
  Block block;
  auto sample = index * std::ssize(block);
  for (auto& value : block)
    value = static_cast<float>(amplitude * std::sin(2 * std::numbers::pi * hertz *
                                                    static_cast<double>(sample++) / kSoundRate));
  return block;
}

inline double rms(Sound sound) { return std::sqrt(power_of(sound)); }
inline double decibels(double power_ratio) { return 10 * std::log10(power_ratio); }

/// The amplitude of one frequency in the sound.
inline double amplitude_at(Sound sound, double hertz) {
  double real = 0;
  double imaginary = 0;
  for (std::size_t at = 0; at < sound.size(); ++at) {
    const double angle = 2 * std::numbers::pi * hertz * static_cast<double>(at) / kSoundRate;
    real += sound[at] * std::cos(angle);
    imaginary += sound[at] * std::sin(angle);
  }
  return 2 * std::hypot(real, imaginary) / static_cast<double>(sound.size());
}

}  // namespace pitlink
