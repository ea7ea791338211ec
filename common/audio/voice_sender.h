// Codes the microphone's sound into calls, and sends them. For one thread.
#pragma once

#include "common/audio/voice_codec.h"
#include "common/net/channel.h"
#include "proto/status.h"

namespace pitlink {

struct VoiceFormat {
  Codec codec = Codec::kMp3;
  int sample_rate = 44100;

  bool operator==(const VoiceFormat&) const = default;
};

class VoiceSender {
 public:
  explicit VoiceSender(Channel& channel) : channel_(channel) {}

  /// Starts a call unless one is going on.
  void say(Sound sound, Time captured, VoiceFormat format);
  /// Ends the call, after the sound that the encoder still holds.
  void finish();

  /// The latest call, and how much of it was spoken, whether the link took it or not.
  [[nodiscard]] CallReceipt spoken() const { return spoken_; }

 private:
  void encode(Sound sound);

  Channel& channel_;
  VoiceFormat format_;
  std::unique_ptr<VoiceEncoder> encoder_;
  Time input_end_;
  Duration held_{};  ///< Sound that has gone into the encoder and not yet come out.
  CallReceipt spoken_;
  Bytes message_;
};

}  // namespace pitlink
