// One stream of the far end's speech, from the network's thread to the speaker's.
#pragma once

#include <functional>

#include "common/audio/jitter_buffer.h"
#include "common/audio/voice_receiver.h"
#include "common/sys/clock.h"
#include "common/sys/guarded.h"

namespace pitlink {

class IncomingVoice {
 public:
  /// Also gives live speech to `tap`, with its time of capture on our clock.
  void receive(ByteView message, std::optional<Duration> peer_clock_offset,
               const std::function<void(Time, Sound)>& tap) {
    receiver_.with([&](VoiceReceiver& receiver) {
      const auto speech = receiver.receive(message, peer_clock_offset, now());
      if (speech.sound.empty()) return;
      buffer_.with([&](JitterBuffer& buffer) { buffer.push(speech.sound, now()); });
      tap(speech.captured, speech.sound);
    });
  }

  /// Adds the speech that is due now.
  void mix_into(Block& block, float gain = 1) {
    Block speech;
    buffer_.with([&](JitterBuffer& buffer) { buffer.pull(speech, now()); });
    for (std::size_t at = 0; at < block.size(); ++at) block[at] += speech[at] * gain;
  }

  [[nodiscard]] Duration depth() const {
    return buffer_.with([](const JitterBuffer& buffer) { return buffer.depth(); });
  }

  /// For a new peer, which numbers its calls afresh.
  void forget() { receiver_.set({}); }

  [[nodiscard]] CallReceipt heard() const {
    return receiver_.with([](const VoiceReceiver& receiver) { return receiver.heard(); });
  }

 private:
  Guarded<VoiceReceiver> receiver_;
  Guarded<JitterBuffer> buffer_;
};

}  // namespace pitlink
