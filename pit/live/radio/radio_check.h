// Sends a tone through the voice codec to the car, which plays it and sends it back. Any thread.
#pragma once

#include "common/audio/incoming_voice.h"
#include "common/audio/voice_sender.h"
#include "common/sys/bounded_queue.h"
#include "common/sys/worker.h"

namespace pitlink::pit {

struct CheckResult {
  enum class State : std::uint8_t { kNone, kWaiting, kBack, kLost };

  State state = State::kNone;
  Duration round_trip{};  ///< From making the tone to having decoded it again.

  bool operator==(const CheckResult&) const = default;
};

class RadioCheck {
 public:
  explicit RadioCheck(Channel& channel);

  void start(VoiceFormat format);
  void receive(ByteView message);
  void mix_into(Block& block) { echo_.mix_into(block); }

  [[nodiscard]] CheckResult result() const;

 private:
  struct Trial {
    std::optional<Time> began;
    std::optional<Duration> round_trip;
  };

  void send_tone(VoiceFormat format, const std::stop_token& stop);

  VoiceSender sender_;
  IncomingVoice echo_;
  Guarded<Trial> trial_;
  BoundedQueue<VoiceFormat> requests_{1};
  std::jthread thread_;
};

}  // namespace pitlink::pit
