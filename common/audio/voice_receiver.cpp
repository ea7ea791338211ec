#include "common/audio/voice_receiver.h"

#include <cmath>

namespace pitlink {
namespace {

// Without the encoder's own delay, which is up to three frames.
constexpr Duration kStaleAfter = 250ms;
// Past this, made-up speech is worse than a pause.
constexpr Duration kLongestConcealed = 60ms;
// No coded speech overshoots this far.
constexpr float kImpossibleLevel = 2;

}  // namespace

VoiceReceiver::Speech VoiceReceiver::receive(ByteView message,
                                             std::optional<Duration> peer_clock_offset, Time now) {
  const auto voice = CodedVoice::read(message);
  if (!voice || (voice->codec != Codec::kMp3 && voice->codec != Codec::kOpus) || !peer_clock_offset)
    return {};
  if (!decoder_ || voice->call != heard_.call || voice->codec != codec_) {
    codec_ = voice->codec;
    decoder_ = codec_ == Codec::kOpus ? make_opus_decoder() : make_mp3_decoder();
    expected_.reset();
    if (voice->call != heard_.call) heard_ = {voice->call};
  }
  // Stamps wander a little with the sound card's clock.
  const auto missing = voice->captured - expected_.value_or(voice->captured) + 2ms;
  const auto made_up = missing >= kBlockDuration && missing <= kLongestConcealed
                           ? decoder_->conceal(missing)
                           : Sound();
  sound_.assign(made_up.begin(), made_up.end());
  const auto captured = voice->captured - *peer_clock_offset - duration_of(made_up);

  const auto frame = decoder_->decode(voice->data);
  sound_.insert(sound_.end(), frame.begin(), frame.end());
  expected_ = voice->captured + duration_of(frame);
  if (frame.empty() || now - captured > 3 * duration_of(frame) + kStaleAfter || captured > now + 1s)
    return {};
  if (!std::ranges::all_of(sound_,
                           [](float sample) { return std::abs(sample) < kImpossibleLevel; })) {
    decoder_.reset();
    return {};
  }
  heard_.heard += duration_of(frame);
  return {captured, sound_};
}

}  // namespace pitlink
