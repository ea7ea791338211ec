#include "common/audio/voice_receiver.h"
#include "common/audio/voice_sender.h"
#include "proto/settings.h"
#include "support/scratch.h"
#include "support/tones.h"

namespace pitlink {
namespace {

constexpr Time kStart{1h};

/// The messages of a call in which a tone sounds for the second of two seconds.
std::vector<Bytes> call(VoiceFormat format, double hertz = 1000) {
  FakeChannel channel;
  VoiceSender sender(channel);
  for (int block = 0; block < 200; ++block)
    sender.say(tone_block(hertz, block, block < 100 ? 0 : 0.5), kStart + block * kBlockDuration,
               format);
  sender.finish();
  std::vector<Bytes> messages;
  for (auto& sent : channel.sent) messages.push_back(std::move(sent.second));
  return messages;
}

/// What is heard from `kStart` on, by the messages' own times.
std::vector<float> listen(const std::vector<Bytes>& messages) {
  VoiceReceiver receiver;
  std::vector<float> heard;
  std::optional<Time> first;
  for (const auto& message : messages) {
    const auto speech =
        receiver.receive(message, 0us, CodedVoice::read(message).value().captured + 50ms);
    first = first.value_or(speech.captured);
    heard.insert(heard.end(), speech.sound.begin(), speech.sound.end());
  }
  heard.erase(heard.begin(), heard.begin() + samples_in(kStart - first.value()));
  return heard;
}

Sound between(const std::vector<float>& sound, Duration from, Duration to) {
  return Sound(sound).subspan(samples_in(from), samples_in(to - from));
}

TEST(Voice, EveryRateCarriesAToneOnTimeAndToItsEnd) {
  for (const int rate : kSampleRates) {
    const auto heard = listen(call({Codec::kMp3, rate}));
    ASSERT_GE(duration_of(heard), 2s) << rate;
    EXPECT_LT(rms(between(heard, 900ms, 950ms)), 0.02) << rate;
    EXPECT_NEAR(amplitude_at(between(heard, 1010ms, 1040ms), 1000), 0.5, 0.1) << rate;
    EXPECT_NEAR(amplitude_at(between(heard, 1960ms, 1990ms), 1000), 0.5, 0.1) << rate;
  }
}

TEST(Voice, EightKilohertzTakesEightKilobits) {
  for (const auto& message : call({Codec::kMp3, 8000}))
    EXPECT_EQ(BitRate::of(CodedVoice::read(message).value().data.size(), 72ms).kbit, 8);
}

TEST(Voice, FourKilohertzCarriesNothingAboveTwo) {
  EXPECT_GT(rms(between(listen(call({Codec::kMp3, 8000}, 2600)), 1200ms, 1800ms)), 0.2);
  EXPECT_LT(rms(between(listen(call({Codec::kMp3, 4000}, 2600)), 1200ms, 1800ms)), 0.02);
}

TEST(Voice, SpeechFromBeforeAnOutageIsNeitherPlayedNorCountedAsHeard) {
  VoiceReceiver receiver;
  for (const auto& message : call({}))
    EXPECT_TRUE(
        receiver.receive(message, 5s, CodedVoice::read(message).value().captured - 5s + 500ms)
            .sound.empty());
  EXPECT_EQ(receiver.heard().heard, 0us);
}

}  // namespace
}  // namespace pitlink
