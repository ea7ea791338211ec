// Decodes the far end's speech, and refuses what is damaged or no longer live. Not thread-safe.
#pragma once

#include "common/audio/voice_codec.h"
#include "proto/status.h"

namespace pitlink {

class VoiceReceiver {
 public:
  struct Speech {
    Time captured;  ///< On our clock.
    Sound sound;    ///< Lives until the next call. Empty when stale or damaged.
  };

  /// Without the offset of the peer's clock, nothing can be known to be live. Where a few frames
  /// are missing and the codec can make them up, the result starts with those.
  [[nodiscard]] Speech receive(ByteView message, std::optional<Duration> peer_clock_offset,
                               Time now);

  [[nodiscard]] CallReceipt heard() const { return heard_; }

 private:
  std::unique_ptr<VoiceDecoder> decoder_;
  Codec codec_{};
  std::optional<Time> expected_;  ///< Of the next frame, on the peer's clock.
  CallReceipt heard_;
  std::vector<float> sound_;
};

}  // namespace pitlink
