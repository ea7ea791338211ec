#include "common/audio/voice_receiver.h"

#include <algorithm>
#include <cmath>

namespace pitlink {
namespace {

// Counted from the end of a frame and without the encoder's own delay of up to three frames.
constexpr Duration kStaleAfter = 250ms;
// No coded speech overshoots this far: only damage does.
constexpr float kImpossibleLevel = 2;

}  // namespace

VoiceReceiver::Speech VoiceReceiver::receive(ByteView message,
                                             std::optional<Duration> peer_clock_offset, Time now) {
  const auto voice = CodedVoice::read(message);
  if (!voice || voice->codec != Codec::kMp3 || !peer_clock_offset) return {};
  if (!decoder_ || voice->call != heard_.call) {
    decoder_ = make_mp3_decoder();
    heard_ = {voice->call};
  }
  const auto sound = decoder_->decode(voice->data);
  const auto captured = voice->captured - *peer_clock_offset;
  if (now - captured > 3 * duration_of(sound) + kStaleAfter) return {};
  if (!std::ranges::all_of(sound,
                           [](float sample) { return std::abs(sample) < kImpossibleLevel; })) {
    decoder_ = make_mp3_decoder();
    return {};
  }
  heard_.heard += duration_of(sound);
  return {captured, sound};
}

}  // namespace pitlink
