#include "common/audio/voice_sender.h"

namespace pitlink {

bool VoiceSender::add(const Block& block, Time captured, bool keyed, VoiceFormat format,
                      Margins margins) {
  since_keyed_ = keyed ? 0us : since_keyed_ + kBlockDuration;
  if (keyed || (encoder_ && since_keyed_ <= margins.after)) {
    for (; !unsent_.empty(); unsent_.pop_front())
      say(unsent_.front().second, unsent_.front().first, format);
    say(block, captured, format);
    return true;
  }
  finish();
  unsent_.emplace_back(captured, block);
  while (std::ssize(unsent_) > margins.before / kBlockDuration) unsent_.pop_front();
  return false;
}

void VoiceSender::say(const Block& block, Time captured, VoiceFormat format) {
  if (channel_.state().thin) format = {.codec = Codec::kOpus, .sample_rate = 8000, .thin = true};
  if (!encoder_) spoken_ = {static_cast<std::uint16_t>(spoken_.call + 1)};
  if (!encoder_ || format != format_) {
    format_ = format;
    encoder_ = format.thin                    ? make_thin_opus_encoder()
               : format.codec == Codec::kOpus ? make_opus_encoder(format.sample_rate)
                                              : make_mp3_encoder(format.sample_rate);
    held_ = encoder_->delay();
  }
  input_end_ = captured;
  encode(block);
}

void VoiceSender::finish() {
  if (!encoder_) return;
  // One frame more, so that the call ends in silence and the far end has nothing to hide.
  const auto flushed_at = spoken_.heard + held_ + encoder_->frame_duration();
  while (spoken_.heard < flushed_at) encode(Block{});
  encoder_.reset();
}

void VoiceSender::encode(Sound sound) {
  encoder_->push(sound);
  input_end_ += duration_of(sound);
  held_ += duration_of(sound);
  while (const auto frame = encoder_->pop()) {
    message_.clear();
    CodedVoice{format_.codec, static_cast<std::uint16_t>(spoken_.call), input_end_ - held_, *frame}
        .write(message_);
    channel_.send(id_, message_);
    held_ -= encoder_->frame_duration();
    spoken_.heard += encoder_->frame_duration();
  }
}

}  // namespace pitlink
