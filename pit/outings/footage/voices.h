// Reads both voices of a timeline as one mix, with silence in the gaps. For one thread.
#pragma once

#include "common/audio/voice_codec.h"
#include "common/outing/soundtrack.h"
#include "pit/outings/footage/packet_cursor.h"

namespace pitlink::pit {

class Voices {
 public:
  Voices(const Timeline& timeline, Duration from);

  /// Fills `out` with the sound that follows what was read before.
  void read(std::span<float> out);

 private:
  PacketCursor cursor_;
  std::optional<PacketCursor::Packet> waiting_;
  Duration from_;
  std::int64_t samples_read_ = 0;
  std::array<std::unique_ptr<VoiceDecoder>, 2> decoders_{make_mp3_decoder(), make_mp3_decoder()};
  std::array<Soundtrack, 2> tracks_;
  std::vector<float> second_;
};

}  // namespace pitlink::pit
