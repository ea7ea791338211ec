// Subtracts from the voice what a second microphone hears of the noise. It learns the path between
// the two with a Kalman filter for each frequency, which slows down by itself while the driver
// speaks (Enzner and Vary, 2006), over two partitions of 10 ms. Not thread-safe.
#pragma once

#include "car/radio/fourier.h"

namespace pitlink::car {

class NoiseCanceller {
 public:
  /// The voice is held back by this, since noise may reach its microphone first.
  static constexpr Duration kDelay = 4ms;

  NoiseCanceller();

  void apply(Block& voice, const Block& reference);

 private:
  struct Partition {
    Spectrum reference{};
    Spectrum path{};
    Bins uncertainty{};
  };

  void hold_back(Block& voice);
  void learn(const Block& error);

  std::array<float, samples_in(kDelay)> held_{};
  std::size_t blocks_ = 0;
  Window reference_{};
  std::array<Partition, 2> partitions_;
  Bins error_power_{};
};

}  // namespace pitlink::car
