// Turns down, frequency by frequency, the noise that is steady. Not thread-safe.
//
// The usual even window over two blocks would hold the voice back by a whole block. This one rises
// slowly and falls within a millisecond, and only its newest block is used: the frequencies are as
// finely resolved, and the delay is that of the fall.
#pragma once

#include "car/radio/fourier.h"

namespace pitlink::car {

class NoiseSuppressor {
 public:
  /// Each block fades into the next over this time. Twice as long measures no better.
  static constexpr Duration kDelay = 1ms;

  void apply(Block& block);

 private:
  static constexpr auto kOverlap = static_cast<std::size_t>(samples_in(kDelay));
  struct Tapers;

  void follow_noise(const Bins& power);
  [[nodiscard]] Bins gains_for(const Bins& power);

  Window input_{};
  std::array<float, kOverlap> fading_out_{};
  std::int64_t blocks_ = 0;

  // Powers.
  Bins smoothed_{};
  Bins least_{};  ///< Of `smoothed_`, in this span and the one before.
  Bins least_in_span_{};
  Bins noise_{};
  Bins speech_{};  ///< In the last block.

  Bins nearby_ratio_{};  ///< Of speech to noise, over neighbouring bins and blocks.
};

}  // namespace pitlink::car
