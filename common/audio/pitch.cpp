#include "common/audio/pitch.h"

#include <cmath>

namespace pitlink {

std::size_t find_period(Sound sound) {
  // The pitch of speech lies far below a quarter of the rate.
  constexpr std::size_t kStep = 4;
  std::size_t best = kLongestPeriod;
  float best_match = 0;
  for (auto period = kShortestPeriod; period <= kLongestPeriod; period += 2) {
    float product = 0;
    float energy = 1e-9F;
    for (std::size_t at = 0; at < kLongestPeriod; at += kStep) {
      product += sound[at] * sound[at + period];
      energy += sound[at + period] * sound[at + period];
    }
    if (const float match = product / std::sqrt(energy); match > best_match) {
      best_match = match;
      best = period;
    }
  }
  return best;
}

}  // namespace pitlink
