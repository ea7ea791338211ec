#include <complex>

#include "car/radio/driver_voice.h"
#include "car/radio/link_tones.h"
#include "common/audio/voice_receiver.h"
#include "support/cockpit.h"
#include "support/scratch.h"

namespace pitlink::car {
namespace {

/// Vowel-like bursts during the second half of every three seconds.
Signal babble(int seconds, double level = 0.1) {
  Signal signal(static_cast<std::size_t>(seconds) * kSoundRate);
  double phase = 0;
  for (std::size_t at = 0; at < signal.size(); ++at) {
    const double time = static_cast<double>(at) / kSoundRate;
    phase += 2 * std::numbers::pi * (150 + 40 * std::sin(time * 5)) / kSoundRate;
    const double swell =
        std::fmod(time, 3) < 1.5 ? 0 : std::abs(std::sin(time * 4 * std::numbers::pi));
    signal[at] = static_cast<float>(level * swell *
                                    (std::sin(2 * phase) + std::sin(3 * phase) +
                                     std::sin(5 * phase) + std::sin(11 * phase) / 2));
  }
  return signal;
}

Signal roar(int seconds) {
  std::mt19937 dice(2);
  std::normal_distribution<float> random;
  Signal signal(static_cast<std::size_t>(seconds) * kSoundRate);
  float low = 0;
  float lower = 0;
  for (auto& sample : signal)
    sample = lower += 0.3F * ((low += 0.1F * (random(dice) - low)) - lower);
  return signal;
}

constexpr double kLoudSpeech = 0.01;

TEST(NoiseCanceller, TakesTheNoiseDownWithAChannelOrASecondCard) {
  EXPECT_GT(two_microphone_gain_db(babble(20), roar(20)), 15);
  for (const double ppm : {-200, 200})
    EXPECT_GT(two_microphone_gain_db(babble(30), roar(30), ppm), 12) << ppm;
}

TEST(Cleanup, QuietensPausesAndKeepsTheSpeech) {
  const auto result = one_microphone(babble(15), roar(15), {.auto_gain = false});
  EXPECT_LT(result.noise_in_pauses_db, -12);
  EXPECT_NEAR(result.speech_db, 0, 3);
}

TEST(Fourier, AgreesWithTheDefinitionAndUndoesItself) {
  Window window;
  std::ranges::copy(Sound(scaled_to(roar(1), 1)).last(kWindowSamples), window.begin());
  const auto spectrum = spectrum_of(window);
  for (std::size_t bin = 0; bin < kBins; ++bin) {
    std::complex<double> sum;
    for (std::size_t at = 0; at < kWindowSamples && bin <= kBlockSamples; ++at) {
      const double turns = static_cast<double>(bin * at) / kWindowSamples;
      sum += double{window[at]} * std::polar(1.0, -2 * std::numbers::pi * turns);
    }
    EXPECT_NEAR(spectrum.real[bin], sum.real(), 1e-3) << bin;
    EXPECT_NEAR(spectrum.imaginary[bin], sum.imag(), 1e-3) << bin;
  }
  const auto again = sound_of(spectrum);
  for (std::size_t at = 0; at < kWindowSamples; ++at) EXPECT_NEAR(again[at], window[at], 1e-5);
}

Signal suppressed(const Signal& sound) {
  NoiseSuppressor suppressor;
  Signal out;
  for (std::size_t at = 0; at < sound.size(); at += kBlockSamples) {
    auto block = block_at(sound, at);
    suppressor.apply(block);
    out.insert(out.end(), block.begin(), block.end());
  }
  return out;
}

TEST(NoiseSuppressor, PassesSpeechOutOfSilenceAsItIsAMillisecondLate) {
  const auto speech = babble(6);
  const auto out = suppressed(speech);
  Signal error;
  std::ranges::transform(Sound(out).subspan(samples_in(1ms)), speech, std::back_inserter(error),
                         std::minus());
  EXPECT_LT(decibels(power_of(error) / power_of(speech)), -25);
}

TEST(NoiseSuppressor, LearnsANoiseThatBeginsAfterSilence) {
  const auto noise = scaled_to(roar(5), kLoudSpeech);
  Signal sound(std::size_t{60} * kSoundRate);
  sound.insert(sound.end(), noise.begin(), noise.end());
  EXPECT_LT(decibels(power_of(Sound(suppressed(sound)).last(kSoundRate)) / kLoudSpeech), -15);
}

TEST(Cleanup, CutNoiseLearnsAfreshWhenItIsSwitchedOnAgain) {
  const Settings on{.high_pass = false, .denoise = true, .auto_gain = false};
  const Settings off{.high_pass = false, .denoise = false, .auto_gain = false};
  Cleanup cleanup;
  Block block{};
  for (int index = 0; index < 200; ++index) cleanup.apply(block, on);
  cleanup.apply(block, off);
  const auto noise = scaled_to(roar(1), kLoudSpeech);
  for (std::size_t index = 0; index < 50; ++index) {
    block = block_at(noise, index * kBlockSamples);
    cleanup.apply(block, on);
  }
  EXPECT_LT(decibels(power_of(block) / kLoudSpeech), -12);
}

TEST(Cleanup, WithEverySwitchOffChangesNothing) {
  auto block = tone_block(50, 0);
  Cleanup().apply(block, {.high_pass = false, .denoise = false, .auto_gain = false});
  EXPECT_EQ(block, tone_block(50, 0));
}

TEST(Cleanup, TheHighPassCutsRumbleOnly) {
  for (const auto& [hertz, expected_db] : {std::pair{50.0, -19.0}, {500.0, 0.0}}) {
    Cleanup cleanup;
    Block block;
    for (int index = 0; index < 50; ++index)
      cleanup.apply(block = tone_block(hertz, index), {.denoise = false, .auto_gain = false});
    EXPECT_NEAR(decibels(power_of(block) / 0.125), expected_db, 1) << hertz;
  }
}

TEST(Cleanup, TheGainBringsMurmursAndShoutsToOneLevel) {
  for (const double level : {0.03, 0.25}) {
    const auto speech = babble(12, level);
    Cleanup cleanup;
    Signal out;
    for (std::size_t at = 0; at < speech.size(); at += kBlockSamples) {
      auto block = block_at(speech, at);
      cleanup.apply(block, {.denoise = false});
      out.insert(out.end(), block.begin(), block.end());
    }
    EXPECT_NEAR(decibels(power_of(Sound(out).last(kSoundRate)) / kLoudSpeech), 0, 3) << level;
  }
}

TEST(Limiter, RecoversGraduallyThroughQuietBlocks) {
  Limiter limiter(0.5);
  auto block = tone_block(1000, 0, 2);
  limiter.apply(block);
  limiter.apply(block = tone_block(1000, 0, 0.4));
  EXPECT_LT(std::ranges::max(block), 0.15);
  for (int index = 0; index < 20; ++index) limiter.apply(block = tone_block(1000, 0, 0.4));
  EXPECT_EQ(block, tone_block(1000, 0, 0.4));
}

TEST(Limiter, NoSampleGetsPastAndQuietSoundIsUntouched) {
  Limiter limiter(0.5);
  auto block = tone_block(1000, 0, 0.4);
  limiter.apply(block);
  EXPECT_EQ(block, tone_block(1000, 0, 0.4));
  block = tone_block(1000, 0, 8);
  limiter.apply(block);
  EXPECT_LE(std::ranges::max(block), 0.5001);
  EXPECT_GT(rms(block), 0.3);
}

/// The times of the frames that the driver's end sends.
std::vector<Duration> sent_times(Talk talk, const Signal& left, const Signal& right,
                                 Reference reference, std::vector<float>* heard = nullptr) {
  FakeChannel channel;
  DriverVoice voice(channel, reference);
  const Settings settings{.voice = "opus", .talk = talk};
  for (std::size_t at = 0; at < left.size(); at += kBlockSamples) {
    const auto time = duration_of(static_cast<std::int64_t>(at));
    voice.add({Time(time + 1h), block_at(left, at), block_at(right, at)},
              {settings, true, time >= 1s && time < 2s});
  }
  std::vector<Duration> times;
  VoiceReceiver receiver;
  for (const auto& sent : channel.sent) {
    const auto captured = CodedVoice::read(sent.second).value().captured;
    times.push_back(captured - Time(1h));
    if (heard != nullptr)
      std::ranges::copy(receiver.receive(sent.second, 0us, captured).sound,
                        std::back_inserter(*heard));
  }
  return times;
}

TEST(DriverVoice, IsKeyedByVoiceFromBeforeTheFirstSyllableOrByTheButton) {
  auto sound = scaled_to(roar(9), 2e-4);
  std::ranges::transform(sound, babble(9), sound.begin(), std::plus());
  const auto within = [](const std::vector<Duration>& times, Duration from, Duration to) {
    return std::ranges::count_if(times, [&](Duration at) { return at >= from && at < to; }) *
           kBlockDuration;
  };
  const auto by_voice = sent_times(Talk::kVoice, sound, sound, Reference::kNone);
  EXPECT_EQ(within(by_voice, 4500ms, 6s), 1500ms);
  EXPECT_EQ(within(by_voice, 6800ms, 7300ms), 0ms);
  const auto by_button = sent_times(Talk::kButton, sound, sound, Reference::kNone);
  EXPECT_EQ(within(by_button, 1s, 2s), 1s);
  EXPECT_LT(within(by_button, 0s, 9s), 1300ms);
  EXPECT_GT(within(sent_times(Talk::kOpen, sound, sound, Reference::kNone), 0s, 9s), 8900ms);
}

TEST(DriverVoice, AMonoMicrophoneDoesNotCancelItself) {
  std::vector<float> heard;
  sent_times(Talk::kOpen, babble(6), babble(6), Reference::kRight, &heard);
  EXPECT_GT(power_of(Sound(heard).last(kSoundRate)), kLoudSpeech / 4);
}

TEST(LinkTones, SoundForAnOutageButNotForABlink) {
  LinkTones tones;
  const auto sounds = [&](bool up, Duration length) {
    double loudest = 0;
    for (; length > 0us; length -= kBlockDuration) {
      Block block{};
      tones.mix_into(block, up, true);
      loudest = std::max(loudest, rms(block));
    }
    return loudest > 0.1;
  };
  EXPECT_FALSE(sounds(false, 2s) || sounds(true, 2s));
  EXPECT_FALSE(sounds(false, 300ms) || sounds(true, 2s));
  EXPECT_TRUE(sounds(false, 1s));
  EXPECT_FALSE(sounds(false, 5s));
  EXPECT_TRUE(sounds(true, 1s));
}

}  // namespace
}  // namespace pitlink::car
