// Encodes both voices, and puts them in one order of time with the pictures. Not thread-safe.
#pragma once

#include <functional>

#include "common/audio/voice_codec.h"
#include "common/outing/intake.h"

namespace pitlink {

class Interleaver {
 public:
  using Sink = std::function<void(const TrackPacket&)>;

  /// Gives the batch's pictures and all finished sound to `sink`.
  void pour(const Intake::Batch& batch, const Sink& sink);
  /// Gives out the sound that the encoders still hold.
  void drain(const Sink& sink);

 private:
  /// Gives out frames of sound that start before `limit`.
  void pour_sound(Duration limit, const Sink& sink);

  std::array<std::unique_ptr<VoiceEncoder>, 2> encoders_;
  Duration input_end_{};
  Duration next_frame_at_{};
  TrackPacket packet_;
};

}  // namespace pitlink
