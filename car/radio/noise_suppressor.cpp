#include "car/radio/noise_suppressor.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace pitlink::car {
namespace {

// Any frequency has a pause in speech within one or two spans, and then shows the noise alone.
constexpr std::int64_t kBlocksInSpan = 125;
// A mean over about 50 ms, which is steady enough for its least value to mean something.
constexpr float kPowerWeight = 0.2F;
// Noise alone seldom rises this far over its least.
constexpr float kNoiseSpread = 3.1F;
// A mean over about 200 ms, so that the estimate follows a gust.
constexpr float kNoiseWeight = 0.055F;
// Leaving out the loud moments makes the estimate low by about this.
constexpr float kNoiseBias = 1.36F;
// The share of the last block in the estimate of speech. More smears the starts of words.
constexpr float kSpeechMemory = 0.85F;
// The ratio of speech to noise at which a bin is halved. Wiener's 1 would thin quiet syllables.
constexpr float kHalvingRatio = 0.19F;
// A lone peak of noise would be heard as a chirp. So a bin opens only with the 150 Hz on each side
// and the last 40 ms, halfway at this ratio; and no one bin counts for more than 10 dB.
constexpr std::size_t kNearbyBins = 3;
constexpr float kNearbyWeight = 0.23F;
constexpr float kOpeningRatio = 0.21F;
constexpr float kHighestRatio = 10;
// -22.5 dB. Some noise is left, to mask what remains of the chirps.
constexpr float kLeastBinGain = 0.075F;
// Far under a 16-bit card's own noise. It keeps silence from division by zero and denormal numbers.
constexpr float kLeastPower = 1e-10F;

/// Each bin's mean with `kReach` neighbours on each side.
template <std::size_t kReach>
Bins blurred(const Bins& bins) {
  std::array<float, kBins + 2 * kReach> padded;  // NOLINT(*-member-init): written before it is read
  std::fill_n(padded.begin(), kReach, bins.front());
  std::fill_n(std::copy(bins.begin(), bins.end(), padded.begin() + kReach), kReach, bins.back());
  Bins means{};
  for (std::size_t shift = 0; shift <= 2 * kReach; ++shift) {
    for (std::size_t bin = 0; bin < kBins; ++bin)
      means[bin] += padded[bin + shift] * (1.0F / (2 * kReach + 1));
  }
  return means;
}

/// A quarter of a sine.
float rising(std::size_t at, std::size_t length) {
  return static_cast<float>(std::sin(std::numbers::pi / 2 * (static_cast<double>(at) + 0.5) /
                                     static_cast<double>(length)));
}

}  // namespace

/// Their product fades in and out over `kOverlap`, so that successive blocks add up to the whole.
struct NoiseSuppressor::Tapers {
  static constexpr std::size_t kFadeIn = kBlockSamples - kOverlap;
  static constexpr std::size_t kFadeOut = kWindowSamples - kOverlap;

  Tapers() {
    for (std::size_t at = 0; at < kFadeOut; ++at) {
      before[at] = rising(at, kFadeOut);
      after[at] = 1 / before[at];
    }
    for (std::size_t at = 0; at < kOverlap; ++at) {
      after[kFadeIn + at] *= rising(at, kOverlap) * rising(at, kOverlap);
      before[kFadeOut + at] = rising(kOverlap - 1 - at, kOverlap);
      after[kFadeOut + at] = before[kFadeOut + at];
    }
  }

  Window before{};
  Window after{};  ///< Used from `kFadeIn` on.
};

void NoiseSuppressor::apply(Block& block) {
  static const Tapers kTapers;
  std::ranges::copy(block, std::copy(input_.begin() + kBlockSamples, input_.end(), input_.begin()));
  Window tapered;
  for (std::size_t at = 0; at < kWindowSamples; ++at) tapered[at] = input_[at] * kTapers.before[at];
  auto spectrum = spectrum_of(tapered);

  Bins power;
  for (std::size_t bin = 0; bin < kBins; ++bin) power[bin] = spectrum.power(bin) + kLeastPower;
  follow_noise(power);
  const auto gains = gains_for(power);
  for (std::size_t bin = 0; bin < kBins; ++bin) {
    spectrum.real[bin] *= gains[bin];
    spectrum.imaginary[bin] *= gains[bin];
  }

  const auto cleaned = sound_of(spectrum);
  for (std::size_t at = 0; at < kBlockSamples; ++at)
    block[at] = cleaned[Tapers::kFadeIn + at] * kTapers.after[Tapers::kFadeIn + at];
  for (std::size_t at = 0; at < kOverlap; ++at) {
    block[at] += fading_out_[at];
    fading_out_[at] = cleaned[Tapers::kFadeOut + at] * kTapers.after[Tapers::kFadeOut + at];
  }
}

// The noise is the mean power of those moments in which a bin is near its recent least.
void NoiseSuppressor::follow_noise(const Bins& power) {
  ++blocks_;
  // At first, the plain mean of all that has come.
  const float even_weight = 1 / static_cast<float>(blocks_);
  const float power_weight = std::max(kPowerWeight, even_weight);
  const float noise_weight = std::max(kNoiseWeight, even_weight);

  const auto around = blurred<1>(power);
  for (std::size_t bin = 0; bin < kBins; ++bin)
    smoothed_[bin] += power_weight * (around[bin] - smoothed_[bin]);
  // Until the mean has settled, its least would be far too low.
  const bool settling = 2 * even_weight > kPowerWeight;
  if (settling || blocks_ % kBlocksInSpan == 0) {
    least_ = settling ? smoothed_ : least_in_span_;
    least_in_span_ = smoothed_;
  }
  Bins wanted;
  for (std::size_t bin = 0; bin < kBins; ++bin) {
    const float smoothed = smoothed_[bin];
    least_[bin] = std::min(smoothed, float{least_[bin]});
    least_in_span_[bin] = std::min(smoothed, float{least_in_span_[bin]});
    const float heard = power[bin];
    const float no_higher = std::min(heard, float{noise_[bin]});
    wanted[bin] = smoothed < kNoiseSpread * least_[bin] ? heard : no_higher;
  }
  for (std::size_t bin = 0; bin < kBins; ++bin)
    noise_[bin] += noise_weight * (wanted[bin] - noise_[bin]);
}

// The ratio of speech to noise is "decision-directed": mostly what the last block kept, and a
// little of what this one has over the noise.
Bins NoiseSuppressor::gains_for(const Bins& power) {
  Bins over;
  for (std::size_t bin = 0; bin < kBins; ++bin)
    over[bin] = std::max(power[bin] - kNoiseBias * noise_[bin], 0.0F);
  Bins gains;
  Bins capped;
  for (std::size_t bin = 0; bin < kBins; ++bin) {
    const float ratio = (kSpeechMemory * speech_[bin] + (1 - kSpeechMemory) * over[bin]) /
                        (kNoiseBias * noise_[bin]);
    const float kept = ratio / (ratio + 1);
    speech_[bin] = kept * kept * power[bin] + kLeastPower / 100;
    gains[bin] = ratio / (ratio + kHalvingRatio);
    capped[bin] = std::min(ratio, float{kHighestRatio});
  }
  const auto nearby = blurred<kNearbyBins>(capped);
  for (std::size_t bin = 0; bin < kBins; ++bin) {
    nearby_ratio_[bin] += kNearbyWeight * (nearby[bin] - nearby_ratio_[bin]);
    const float squared = nearby_ratio_[bin] * nearby_ratio_[bin];
    const float open = squared / (squared + kOpeningRatio * kOpeningRatio);
    gains[bin] =
        std::max(kLeastBinGain + (gains[bin] - kLeastBinGain) * open, float{kLeastBinGain});
  }
  return gains;
}

}  // namespace pitlink::car
