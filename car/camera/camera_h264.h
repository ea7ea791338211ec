// Decodes the H.264 that a camera makes itself. For one thread.
#pragma once

#include <optional>

#include "common/sys/libav.h"
#include "common/video/converter.h"

namespace pitlink::car {

class CameraH264 {
 public:
  /// Takes every frame, in order. Empty until a key frame has come, and again after damage. A
  /// stream with B-frames gives an earlier frame's picture, with that frame's time.
  [[nodiscard]] std::optional<Picture> decode(ByteView frame, Time captured);
  /// The decoder would paper over a missing frame, and smear the rest.
  void note_gap() { intact_ = false; }

 private:
  AvCodec decoder_;
  AvPacket packet_{av_packet_alloc()};
  AvFrame frame_{av_frame_alloc()};
  Converter converter_;
  bool intact_ = false;
  Time latest_;
};

}  // namespace pitlink::car
