// The Fourier transform of two blocks of sound, and its inverse. Any thread.
#pragma once

#include "common/audio/sound.h"

namespace pitlink::car {

constexpr std::size_t kWindowSamples = 2 * kBlockSamples;
/// From 0 to 24 kHz in steps of 50 Hz, and three that stay zero, so that loops over the bins divide
/// into vectors of four.
constexpr std::size_t kBins = kBlockSamples + 4;

using Window = std::array<float, kWindowSamples>;
using Bins = std::array<float, kBins>;

/// Real and imaginary parts lie apart, so that the compiler can take several bins at a time.
struct Spectrum {
  Bins real{};
  Bins imaginary{};

  [[nodiscard]] float power(std::size_t bin) const {
    return real[bin] * real[bin] + imaginary[bin] * imaginary[bin];
  }
};

[[nodiscard]] Spectrum spectrum_of(const Window& window);
/// Undoes `spectrum_of`.
[[nodiscard]] Window sound_of(const Spectrum& spectrum);

}  // namespace pitlink::car
