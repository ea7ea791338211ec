#include "car/radio/noise_canceller.h"

#include <algorithm>

namespace pitlink::car {
namespace {

// The share of the path that may change in one block, as the driver's head turns.
constexpr float kPathChange = 2e-4F;
constexpr float kLeastChange = 1e-6F;
constexpr float kFirstUncertainty = 1;
constexpr float kErrorMemory = 0.5F;

}  // namespace

NoiseCanceller::NoiseCanceller() {
  partitions_[0].uncertainty.fill(kFirstUncertainty);
  // Reflections that late are weak.
  partitions_[1].uncertainty.fill(kFirstUncertainty / 100);
}

void NoiseCanceller::apply(Block& voice, const Block& reference) {
  hold_back(voice);
  std::ranges::copy(reference, std::copy(reference_.begin() + kBlockSamples, reference_.end(),
                                         reference_.begin()));
  partitions_[1].reference = partitions_[0].reference;
  partitions_[0].reference = spectrum_of(reference_);
  Spectrum predicted;
  for (const auto& [heard, path, uncertainty] : partitions_) {
    for (std::size_t bin = 0; bin < kBins; ++bin) {
      predicted.real[bin] +=
          path.real[bin] * heard.real[bin] - path.imaginary[bin] * heard.imaginary[bin];
      predicted.imaginary[bin] +=
          path.real[bin] * heard.imaginary[bin] + path.imaginary[bin] * heard.real[bin];
    }
  }
  const auto noise = sound_of(predicted);
  Block error;
  for (std::size_t at = 0; at < kBlockSamples; ++at)
    error[at] = voice[at] - noise[kBlockSamples + at];
  learn(error);
  // A path that has just changed must not make the noise worse while it is learnt again.
  if (power_of(error) < 4 * power_of(voice)) voice = error;
}

void NoiseCanceller::hold_back(Block& voice) {
  std::ranges::rotate(voice, voice.end() - std::ssize(held_));
  std::ranges::swap_ranges(held_, voice);
}

void NoiseCanceller::learn(const Block& error) {
  Window padded{};
  std::ranges::copy(error, padded.begin() + kBlockSamples);
  const auto missed = spectrum_of(padded);
  Bins expected;
  for (std::size_t bin = 0; bin < kBins; ++bin) {
    error_power_[bin] =
        kErrorMemory * error_power_[bin] + (1 - kErrorMemory) * missed.power(bin) + 1e-9F;
    expected[bin] = 2 * error_power_[bin];
  }
  for (const auto& [heard, path, uncertainty] : partitions_) {
    for (std::size_t bin = 0; bin < kBins; ++bin)
      expected[bin] += uncertainty[bin] * heard.power(bin);
  }
  for (auto& [heard, path, uncertainty] : partitions_) {
    for (std::size_t bin = 0; bin < kBins; ++bin) {
      const float trust = uncertainty[bin] / expected[bin];
      path.real[bin] += trust * (heard.real[bin] * missed.real[bin] +
                                 heard.imaginary[bin] * missed.imaginary[bin]);
      path.imaginary[bin] += trust * (heard.real[bin] * missed.imaginary[bin] -
                                      heard.imaginary[bin] * missed.real[bin]);
      const float left = uncertainty[bin] * (1 - 0.5F * trust * heard.power(bin));
      const float grown = left + kPathChange * path.power(bin) + kLeastChange;
      uncertainty[bin] = std::min(grown, float{kFirstUncertainty});
    }
  }
  // A partition's response is one block long; the rest would wrap around. Trimming one of them
  // every other block is enough, and saves nearly half the transforms.
  if (++blocks_ % 2 == 0) return;
  auto& path = partitions_.at(blocks_ / 2 % partitions_.size()).path;
  auto response = sound_of(path);
  std::fill(response.begin() + kBlockSamples, response.end(), 0);
  path = spectrum_of(response);
}

}  // namespace pitlink::car
