#include <opus/opus.h>

#include "common/audio/voice_codec.h"
#include "common/sys/error.h"
#include "common/sys/handle.h"

namespace pitlink {
namespace {

struct Quality {
  int bandwidth;
  int bits_per_second;
  int application = OPUS_APPLICATION_VOIP;
};

/// Opus always runs at 48 kHz; a lower sampling rate is its bandwidth alone.
Quality quality_for(int sample_rate) {
  if (sample_rate <= 8000) return {OPUS_BANDWIDTH_NARROWBAND, 12'000};
  if (sample_rate <= 12'000) return {OPUS_BANDWIDTH_MEDIUMBAND, 16'000};
  if (sample_rate <= 16'000) return {OPUS_BANDWIDTH_WIDEBAND, 24'000};
  if (sample_rate <= 24'000) return {OPUS_BANDWIDTH_SUPERWIDEBAND, 32'000};
  // The transform coder alone looks 2.5 ms ahead instead of 6.5, and takes half the work. It needs
  // more bits than the speech coder does, so the lower rates keep that one.
  return {OPUS_BANDWIDTH_FULLBAND, 40'000, OPUS_APPLICATION_RESTRICTED_LOWDELAY};
}

class OpusVoiceEncoder : public VoiceEncoder {
 public:
  OpusVoiceEncoder(Quality quality, Duration frame)
      : encoder_(opus_encoder_create(kSoundRate, 1, quality.application, nullptr)),
        frame_samples_(static_cast<int>(samples_in(frame))) {
    if (!encoder_) fail("cannot set up the Opus encoder");
    opus_encoder_ctl(encoder_.get(), OPUS_SET_MAX_BANDWIDTH(quality.bandwidth));
    opus_encoder_ctl(encoder_.get(), OPUS_SET_BITRATE(quality.bits_per_second));
    opus_encoder_ctl(encoder_.get(), OPUS_SET_SIGNAL(OPUS_SIGNAL_VOICE));
    // A fraction of the work of the highest setting, for a difference that a radio does not show.
    opus_encoder_ctl(encoder_.get(), OPUS_SET_COMPLEXITY(1));
    opus_encoder_ctl(encoder_.get(), OPUS_GET_LOOKAHEAD(&look_ahead_));
  }

  void push(Sound sound) override { waiting_.insert(waiting_.end(), sound.begin(), sound.end()); }

  std::optional<ByteView> pop() override {
    if (std::ssize(waiting_) < frame_samples_) return std::nullopt;
    const int size = opus_encode_float(encoder_.get(), waiting_.data(), frame_samples_,
                                       frame_.data(), static_cast<int>(frame_.size()));
    if (size < 0) fail("cannot encode Opus: {}", opus_strerror(size));
    waiting_.erase(waiting_.begin(), waiting_.begin() + frame_samples_);
    return ByteView(frame_).first(static_cast<std::size_t>(size));
  }

  [[nodiscard]] Duration frame_duration() const override { return duration_of(frame_samples_); }
  [[nodiscard]] Duration delay() const override { return duration_of(look_ahead_); }

 private:
  Handle<OpusEncoder, opus_encoder_destroy> encoder_;
  int frame_samples_;
  opus_int32 look_ahead_ = 0;
  std::vector<float> waiting_;
  std::array<std::uint8_t, 1275> frame_{};
};

class OpusVoiceDecoder : public VoiceDecoder {
 public:
  OpusVoiceDecoder() {
    if (!decoder_) fail("cannot set up the Opus decoder");
  }

  Sound decode(ByteView frame) override { return run(frame, std::ssize(out_)); }
  Sound conceal(Duration missing) override {
    return run({}, std::min(missing / kBlockDuration * samples_in(kBlockDuration),
                            std::int64_t{std::ssize(out_)}));
  }

 private:
  Sound run(ByteView frame, std::int64_t samples) {
    const int made = opus_decode_float(decoder_.get(), frame.data(), static_cast<int>(frame.size()),
                                       out_.data(), static_cast<int>(samples), 0);
    return Sound(out_).first(static_cast<std::size_t>(std::max(made, 0)));
  }

  Handle<OpusDecoder, opus_decoder_destroy> decoder_{opus_decoder_create(kSoundRate, 1, nullptr)};
  std::array<float, samples_in(120ms)> out_{};  // The longest that an Opus packet can be.
};

}  // namespace

std::unique_ptr<VoiceEncoder> make_opus_encoder(int sample_rate) {
  return std::make_unique<OpusVoiceEncoder>(quality_for(sample_rate), kBlockDuration);
}
std::unique_ptr<VoiceEncoder> make_thin_opus_encoder() {
  return std::make_unique<OpusVoiceEncoder>(Quality{OPUS_BANDWIDTH_NARROWBAND, 6000}, 100ms);
}
std::unique_ptr<VoiceDecoder> make_opus_decoder() { return std::make_unique<OpusVoiceDecoder>(); }

}  // namespace pitlink
