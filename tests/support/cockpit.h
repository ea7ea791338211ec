// What a car's microphones hear of speech and noise, and what the clean-up makes of it.
#pragma once

#include <random>

#include "car/radio/card_aligner.h"
#include "car/radio/cleanup.h"
#include "car/radio/noise_canceller.h"
#include "support/tones.h"

namespace pitlink::car {

using Signal = std::vector<float>;

inline Signal scaled_to(Signal signal, double power) {
  const auto gain = static_cast<float>(std::sqrt(power / power_of(signal)));
  for (auto& sample : signal) sample *= gain;
  return signal;
}

inline Block block_at(const Signal& signal, std::size_t at) {
  Block block;
  std::ranges::copy(Sound(signal).subspan(at, kBlockSamples), block.begin());
  return block;
}

/// How much better the ratio of speech to all else is after the canceller, over the whole signal
/// and so with its learning time. The noise reaches the voice microphone 1.5 ms late, dulled and
/// with two reflections, as loud as the speech; 5% of the speech reaches the reference. With
/// `second_card_ppm`, the reference has a clock of its own, and both have jitter in their stamps.
inline double two_microphone_gain_db(const Signal& speech, const Signal& noise,
                                     std::optional<double> second_card_ppm = {}) {
  const auto source = scaled_to(noise, power_of(speech));
  Signal arriving(speech.size());
  float dulled = 0;
  for (std::size_t at = 340; at < speech.size(); ++at) {
    arriving[at] = dulled +=
        0.3F * (source[at - 72] - 0.4F * source[at - 190] + 0.2F * source[at - 340] - dulled);
  }
  arriving = scaled_to(arriving, power_of(speech));
  Signal reference(speech.size());
  std::ranges::transform(speech, source, reference.begin(),
                         [](float voice, float engine) { return engine + 0.05F * voice; });

  NoiseCanceller canceller;
  CardAligner aligner;
  std::mt19937 dice(1);
  const auto stamp = [&](double sample) {
    return Time(1h + from_seconds(sample / kSoundRate) + Duration(dice() % 400));
  };
  const double pace = 1 + second_card_ppm.value_or(0) / 1e6;
  double second_at = 1;
  double before = 0;
  double after = 0;
  constexpr auto kDelay = static_cast<std::size_t>(samples_in(NoiseCanceller::kDelay));
  for (std::size_t at = kBlockSamples; at + 5 * kBlockSamples < speech.size();
       at += kBlockSamples) {
    Block voice;
    for (std::size_t index = 0; index < kBlockSamples; ++index)
      voice[index] = speech[at + index] + arriving[at + index];
    while (second_card_ppm && second_at < static_cast<double>(at + 2 * kBlockSamples)) {
      Block block;
      const auto captured = stamp(second_at);
      for (auto& sample : block) {
        sample = interpolate(Sound(reference).subspan(static_cast<std::size_t>(second_at) - 1, 4),
                             static_cast<float>(second_at - std::floor(second_at)));
        second_at += pace;
      }
      aligner.add_reference(block, captured);
    }
    canceller.apply(voice, second_card_ppm
                               ? aligner.take(stamp(static_cast<double>(at))).value_or(Block{})
                               : block_at(reference, at));
    for (std::size_t index = 0; index < kBlockSamples; ++index) {
      before += std::pow(arriving[at + index - kDelay], 2);
      after += std::pow(voice[index] - speech[at + index - kDelay], 2);
    }
  }
  return decibels(before / after);
}

struct OneMicrophone {
  double noise_in_pauses_db = 0;
  double speech_db = 0;
};

/// With the noise 5 dB under the speech. Pauses are where the speech has been silent for 0.3 s,
/// after the first second. The speech's level is the output's against the clean speech's.
inline OneMicrophone one_microphone(const Signal& speech, const Signal& noise,
                                    const Settings& settings) {
  std::vector<bool> spoken;
  Signal spoken_part;
  const double quietest = power_of(speech) / 1000;
  for (std::size_t at = 0; at + kBlockSamples <= speech.size(); at += kBlockSamples) {
    spoken.push_back(power_of(block_at(speech, at)) > quietest);
    if (spoken.back()) std::ranges::copy(block_at(speech, at), std::back_inserter(spoken_part));
  }
  const auto steady = scaled_to(noise, power_of(spoken_part) / std::pow(10, 0.5));
  Cleanup cleanup;
  Signal cleaned;
  Duration delay{};
  for (std::size_t index = 0; index < spoken.size(); ++index) {
    auto block = block_at(speech, index * kBlockSamples);
    std::ranges::transform(block, block_at(steady, index * kBlockSamples), block.begin(),
                           std::plus());
    delay = cleanup.apply(block, settings).delay;
    cleaned.insert(cleaned.end(), block.begin(), block.end());
  }
  cleaned.erase(cleaned.begin(), cleaned.begin() + samples_in(delay));

  std::array<double, 2> pauses{};
  std::array<double, 2> words{};
  std::size_t silent_for = 0;
  for (std::size_t index = 99; index < cleaned.size() / kBlockSamples; ++index) {
    silent_for = spoken[index] ? 0 : silent_for + 1;
    auto* sums = spoken[index] ? &words : silent_for > 30 ? &pauses : nullptr;
    if (sums == nullptr) continue;
    (*sums)[0] += power_of(block_at(spoken[index] ? speech : steady, index * kBlockSamples));
    (*sums)[1] += power_of(block_at(cleaned, index * kBlockSamples));
  }
  return {decibels(pauses[1] / pauses[0]), decibels(words[1] / words[0])};
}

}  // namespace pitlink::car
