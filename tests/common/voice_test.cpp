#include <random>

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
  VoiceSender sender(channel, Id::kVoice);
  for (int block = 0; block < 200; ++block)
    sender.add(tone_block(hertz, block, block < 100 ? 0 : 0.5), kStart + block * kBlockDuration,
               true, format, {});
  sender.finish();
  std::vector<Bytes> messages;
  messages.reserve(channel.sent.size());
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

class EitherCodec : public testing::TestWithParam<Codec> {};
INSTANTIATE_TEST_SUITE_P(Voice, EitherCodec, testing::Values(Codec::kMp3, Codec::kOpus));

TEST_P(EitherCodec, EveryRateCarriesAToneOnTimeAndToItsEnd) {
  for (const int rate : kSampleRates) {
    const auto heard = listen(call({GetParam(), rate}));
    ASSERT_GE(duration_of(heard), 2s) << rate;
    EXPECT_LT(rms(between(heard, 900ms, 950ms)), 0.02) << rate;
    EXPECT_NEAR(amplitude_at(between(heard, 1010ms, 1040ms), 1000), 0.5, 0.1) << rate;
    EXPECT_GT(amplitude_at(between(heard, 1960ms, 1990ms), 1000), 0.25) << rate;
  }
}

TEST_P(EitherCodec, ADamagedFrameGivesSilence) {
  VoiceReceiver receiver;
  std::mt19937 dice(1);
  for (auto message : call({GetParam()})) {
    const auto at = CodedVoice::read(message).value().captured;
    message[message[0] + dice() % (message.size() - message[0])] ^=
        static_cast<std::uint8_t>(1 + dice() % 255);
    EXPECT_TRUE(receiver.receive(message, 0us, at).sound.empty());
  }
}

TEST(Voice, OpusMakesUpAFewMissingFrames) {
  for (const int rate : {16000, 44100}) {
    auto messages = call({Codec::kOpus, rate}, 300);
    messages.erase(messages.begin() + 150, messages.begin() + 152);
    const auto heard = listen(messages);
    EXPECT_GE(duration_of(heard), 2s) << rate;
    EXPECT_GT(rms(between(heard, 1495ms, 1510ms)), 0.1) << rate;
  }
}

TEST(Voice, OpusAtFullBandwidthLooksLeastAhead) {
  EXPECT_EQ(make_opus_encoder(44100)->delay(), 2500us);
}

TEST(Voice, ACallReachesBeforeAndAfterItsKey) {
  FakeChannel channel;
  VoiceSender sender(channel, Id::kVoice);
  for (int block = 0; block < 100; ++block) {
    sender.add(tone_block(1000, block), kStart + block * kBlockDuration, block >= 40 && block < 60,
               {Codec::kOpus}, {30ms, 100ms});
  }
  EXPECT_LE(CodedVoice::read(channel.sent.front().second).value().captured, kStart + 370ms);
  EXPECT_GE(CodedVoice::read(channel.sent.back().second).value().captured, kStart + 690ms);
  EXPECT_EQ(sender.spoken().call, 1);
  EXPECT_LT(sender.spoken().heard, 400ms);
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
