// Subtracts from the voice what a second microphone hears of the noise. It learns the path between
// the two with a Kalman filter for each frequency, which slows down by itself while the driver
// speaks (Enzner and Vary, 2006), over two partitions of 10 ms. Not thread-safe.
#pragma once

#include <complex>
#include <memory>

#include "common/audio/sound.h"

namespace pitlink::car {

class NoiseCanceller {
 public:
  /// The voice is held back by this, since noise may reach its microphone first.
  static constexpr Duration kDelay = 4ms;

  NoiseCanceller();
  ~NoiseCanceller();

  void apply(Block& voice, const Block& reference);

 private:
  static constexpr std::size_t kLength = 2 * kBlockSamples;
  static constexpr std::size_t kBins = kBlockSamples + 1;
  using Spectrum = std::array<std::complex<float>, kBins>;
  using Window = std::array<float, kLength>;

  struct Partition {
    Spectrum reference{};
    Spectrum path{};
    std::array<float, kBins> uncertainty{};
  };
  class Fourier;

  void hold_back(Block& voice);
  void learn(const Block& error);

  std::unique_ptr<Fourier> fourier_;
  std::array<float, samples_in(kDelay)> held_{};
  std::size_t blocks_ = 0;
  Window reference_{};
  std::array<Partition, 2> partitions_;
  std::array<float, kBins> error_power_{};
};

}  // namespace pitlink::car
