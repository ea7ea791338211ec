#include "car/radio/cleanup.h"

#include <numbers>

#include "proto/note_change.h"

namespace pitlink::car {
namespace {

// Wind and vibration lie below this; what makes words clear lies above.
constexpr double kCutOffHertz = 150;
constexpr double kWantedPower = 0.01;  // -20 dB
// More gain than this would bring the engine back.
constexpr double kMostGain = 6;
constexpr double kLeastGain = 0.25;

/// Moves the gain evenly over the block, so that its change makes no click.
void apply_gain(Block& block, float from, float to) {
  const float step = (to - from) / kBlockSamples;
  for (int at = 0; at < int{kBlockSamples}; ++at)
    block[at] *= from + step * static_cast<float>(at + 1);
}

}  // namespace

Cleanup::Cleanup() : speech_power_(kWantedPower) {}

Cleanup::Result Cleanup::apply(Block& block, const Settings& settings) {
  if (settings.high_pass) high_pass(block);
  // What it learnt before it was switched off may be the noise of another place.
  if (note_change(denoising_, settings.denoise)) suppressor_ = {};
  if (settings.denoise) suppressor_.apply(block);
  const bool speech = detector_.hears_speech(block);
  if (settings.denoise) duck_pauses(block, speech);
  if (settings.auto_gain) level(block, speech);
  return {settings.denoise ? NoiseSuppressor::kDelay : 0us, speech};
}

void Cleanup::high_pass(Block& block) {
  // Second-order Butterworth, by the bilinear transform.
  static const double kWarped = std::tan(std::numbers::pi * kCutOffHertz / kSoundRate);
  static const double kScale = 1 / (1 + std::numbers::sqrt2 * kWarped + kWarped * kWarped);
  static const double kFirst = 2 * (kWarped * kWarped - 1) * kScale;
  static const double kSecond = (1 - std::numbers::sqrt2 * kWarped + kWarped * kWarped) * kScale;
  auto& [one, two] = filter_state_;
  for (auto& sample : block) {
    // The tiny offset keeps silence from decaying into denormal numbers, which are slow.
    const double in = (sample + 1e-20) * kScale;
    const double out = in + one;
    one = -2 * in - kFirst * out + two;
    two = in - kSecond * out;
    sample = static_cast<float>(out + 1e-15);
  }
}

void Cleanup::duck_pauses(Block& block, bool speech) {
  // Gusts and revs get past the suppressor, which knows only steady noise. What is far quieter
  // than the driver has lately been is turned down further, but never off.
  constexpr double kFarQuieter = 0.03;  // -15 dB
  constexpr double kFadePerBlock = 0.998;
  constexpr Duration kBetweenWords = 150ms;
  constexpr float kDucked = 0.3F;
  const double power = power_of(block);
  loud_power_ =
      std::max(loud_power_ * kFadePerBlock, speech ? loud_power_ + (power - loud_power_) / 4 : 0);
  pause_ = speech && power > loud_power_ * kFarQuieter ? 0us : pause_ + kBlockDuration;
  const float wanted = pause_ < kBetweenWords ? 1 : std::max(kDucked, pause_gain_ * 0.85F);
  apply_gain(block, pause_gain_, wanted);
  pause_gain_ = wanted;
}

void Cleanup::level(Block& block, bool speech) {
  // Only speech moves the gain, so that pauses do not swell. A shout is followed faster than a
  // murmur.
  if (const double power = power_of(block); speech)
    speech_power_ += (power - speech_power_) * (power > 4 * speech_power_ ? 0.05 : 0.02);
  const auto wanted = static_cast<float>(
      std::clamp(std::sqrt(kWantedPower / speech_power_), kLeastGain, kMostGain));
  apply_gain(block, gain_, wanted);
  gain_ = wanted;
  limiter_.apply(block);
}

}  // namespace pitlink::car
