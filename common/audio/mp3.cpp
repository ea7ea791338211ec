#include <lame/lame.h>

#include "common/audio/resampler.h"
#include "common/audio/voice_codec.h"
#include "common/sys/error.h"
#include "common/sys/libav.h"

namespace pitlink {
namespace {

constexpr int kLowestRate = 8000;

constexpr int kbit_for(int rate) {
  if (rate <= 8000) return 8;
  if (rate <= 11025) return 16;
  if (rate <= 16000) return 24;
  if (rate <= 22050) return 32;
  return rate <= 32000 ? 48 : 64;
}

class Mp3Encoder : public VoiceEncoder {
 public:
  explicit Mp3Encoder(int sample_rate)
      : rate_(std::max(sample_rate, kLowestRate)), resampler_(rate_) {
    auto* lame = lame_.get();
    lame_set_num_channels(lame, 1);
    lame_set_mode(lame, MONO);
    lame_set_in_samplerate(lame, rate_);
    lame_set_out_samplerate(lame, rate_);
    lame_set_brate(lame, kbit_for(rate_));
    // MP3 has no lower rate, so a lower one is its bandwidth alone.
    if (sample_rate < kLowestRate) lame_set_lowpassfreq(lame, sample_rate / 2);
    lame_set_quality(lame, 7);
    // With the reservoir, a frame leaves late and needs its predecessors.
    lame_set_disable_reservoir(lame, 1);
    lame_set_bWriteVbrTag(lame, 0);
    if (lame_init_params(lame) < 0) fail("cannot encode MP3 at {} Hz", sample_rate);
    frame_samples_ = lame_get_framesize(lame);
  }

  void push(Sound sound) override {
    const auto input = resampler_.convert(sound, kSoundRate);
    if (input.empty()) return;
    coded_.erase(coded_.begin(),
                 coded_.begin() + static_cast<std::ptrdiff_t>(std::exchange(popped_, 0)));
    scratch_.resize(input.size() * 5 / 4 + 7200);  // The worst case that lame.h gives.
    const int size = lame_encode_buffer_ieee_float(lame_.get(), input.data(), input.data(),
                                                   static_cast<int>(input.size()), scratch_.data(),
                                                   static_cast<int>(scratch_.size()));
    if (size < 0) fail("cannot encode MP3: LAME gave error {}", size);
    coded_.insert(coded_.end(), scratch_.begin(), scratch_.begin() + size);
  }

  std::optional<ByteView> pop() override {
    const auto rest = ByteView(coded_).subspan(popped_);
    if (rest.size() < 4) return std::nullopt;
    const std::size_t padding = rest[2] >> 1 & 1;
    const std::size_t size = frame_samples_ * kbit_for(rate_) * 125 / rate_ + padding;
    if (rest.size() < size) return std::nullopt;
    popped_ += size;
    return rest.first(size);
  }

  [[nodiscard]] Duration frame_duration() const override {
    return duration_of(frame_samples_, rate_);
  }
  [[nodiscard]] Duration delay() const override { return duration_of(576 + 529, rate_); }

 private:
  int rate_;
  int frame_samples_ = 0;
  Handle<lame_global_flags, lame_close> lame_{lame_init()};
  Resampler resampler_;
  Bytes scratch_;
  Bytes coded_;
  std::size_t popped_ = 0;
};

class Mp3Decoder : public VoiceDecoder {
 public:
  Sound decode(ByteView frame) override {
    fill_packet(*packet_, frame);
    if (avcodec_send_packet(decoder_.get(), packet_.get()) < 0 ||
        avcodec_receive_frame(decoder_.get(), frame_.get()) < 0 ||
        frame_->ch_layout.nb_channels != 1) {
      avcodec_flush_buffers(decoder_.get());
      return {};
    }
    const auto sound = resampler_.convert(*frame_);
    // A message is one frame. Any more would come out late, in the next message's place.
    while (avcodec_receive_frame(decoder_.get(), frame_.get()) >= 0) {
    }
    return sound;
  }

 private:
  AvCodec decoder_ = open_decoder(AV_CODEC_ID_MP3);
  AvPacket packet_{av_packet_alloc()};
  AvFrame frame_{av_frame_alloc()};
  Resampler resampler_;
};

}  // namespace

std::unique_ptr<VoiceEncoder> make_mp3_encoder(int sample_rate) {
  return std::make_unique<Mp3Encoder>(sample_rate);
}
std::unique_ptr<VoiceDecoder> make_mp3_decoder() { return std::make_unique<Mp3Decoder>(); }

}  // namespace pitlink
