// Codes the microphone's sound into calls, and sends them. For one thread.
#pragma once

#include <deque>

#include "common/audio/voice_codec.h"
#include "common/net/channel.h"
#include "proto/settings.h"
#include "proto/status.h"

namespace pitlink {

struct VoiceFormat {
  Codec codec = Codec::kMp3;
  int sample_rate = 44100;
  bool thin = false;  ///< The sender sets this itself, by the link.

  [[nodiscard]] static VoiceFormat of(const Settings& settings) {
    return {settings.voice == "opus" ? Codec::kOpus : Codec::kMp3, settings.sample_rate};
  }
  bool operator==(const VoiceFormat&) const = default;
};

class VoiceSender {
 public:
  /// What is sent from before and after the time that the key is down, so that no syllable is cut.
  struct Margins {
    Duration before{};
    Duration after{};
  };

  VoiceSender(Channel& channel, Id id) : channel_(channel), id_(id) {}

  /// Takes every block, keyed or not. True when the block went out.
  bool add(const Block& block, Time captured, bool keyed, VoiceFormat format, Margins margins);
  /// Ends the call, after the sound that the encoder still holds.
  void finish();
  /// Drops what was kept from before the next call.
  void forget_lead_in() { unsent_.clear(); }

  /// The latest call, and how much of it was spoken, whether the link took it or not.
  [[nodiscard]] CallReceipt spoken() const { return spoken_; }

 private:
  void say(const Block& block, Time captured, VoiceFormat format);
  void encode(Sound sound);

  Channel& channel_;
  Id id_;
  std::deque<std::pair<Time, Block>> unsent_;
  Duration since_keyed_{};
  VoiceFormat format_;
  std::unique_ptr<VoiceEncoder> encoder_;
  Time input_end_;
  Duration held_{};  ///< Sound that has gone into the encoder and not yet come out.
  CallReceipt spoken_;
  Bytes message_;
};

}  // namespace pitlink
