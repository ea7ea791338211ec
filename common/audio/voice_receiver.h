// Decodes the far end's speech, and refuses what is no longer live. Not thread-safe.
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

  /// Without the offset of the peer's clock, nothing can be known to be live.
  [[nodiscard]] Speech receive(ByteView message, std::optional<Duration> peer_clock_offset,
                               Time now);

  [[nodiscard]] CallReceipt heard() const { return heard_; }

 private:
  std::unique_ptr<VoiceDecoder> decoder_;
  CallReceipt heard_;
};

}  // namespace pitlink
