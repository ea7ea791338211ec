// Coding of speech, whichever the codec. Not thread-safe.
#pragma once

#include <memory>
#include <optional>

#include "common/audio/sound.h"
#include "proto/media.h"

namespace pitlink {

class VoiceEncoder {
 public:
  virtual ~VoiceEncoder() = default;

  virtual void push(Sound sound) = 0;
  /// The next frame. It lives until the next call.
  [[nodiscard]] virtual std::optional<ByteView> pop() = 0;

  [[nodiscard]] virtual Duration frame_duration() const = 0;
  /// How much later a sound lies in the decoded stream than in the input.
  [[nodiscard]] virtual Duration delay() const = 0;
};

class VoiceDecoder {
 public:
  virtual ~VoiceDecoder() = default;

  /// Empty when the frame is damaged. The result lives until the next call.
  [[nodiscard]] virtual Sound decode(ByteView frame) = 0;
  /// Makes up the sound of frames that are missing before the next. Empty if the codec cannot.
  [[nodiscard]] virtual Sound conceal(Duration /*missing*/) { return {}; }
};

[[nodiscard]] std::unique_ptr<VoiceEncoder> make_mp3_encoder(int sample_rate);
[[nodiscard]] std::unique_ptr<VoiceDecoder> make_mp3_decoder();
[[nodiscard]] std::unique_ptr<VoiceEncoder> make_opus_encoder(int sample_rate);
/// 6 kbit/s in long frames, for a thin link.
[[nodiscard]] std::unique_ptr<VoiceEncoder> make_thin_opus_encoder();
[[nodiscard]] std::unique_ptr<VoiceDecoder> make_opus_decoder();

}  // namespace pitlink
