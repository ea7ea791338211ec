// Decodes the H.264 that a camera makes itself. For one thread.
#pragma once

#include <optional>

#include "car/camera/camera_frame.h"
#include "common/sys/libav.h"
#include "common/video/converter.h"

namespace pitlink::car {

class CameraH264 {
 public:
  /// Takes every frame, in order. Empty until a key frame has come, and again after damage. A
  /// stream with B-frames gives an earlier frame's picture, with that frame's time.
  [[nodiscard]] std::optional<Picture> decode(ByteView frame, Time captured);
  /// The decoder would paper over a missing frame, and smear the rest.
  void note_gap() {
    intact_ = false;
    ++frames_;
  }
  /// What the last picture was decoded from. Null in a stream with B-frames, which neither a live
  /// picture nor a segment can have.
  [[nodiscard]] std::shared_ptr<const CameraH264Frame> last_frame() const { return last_frame_; }

 private:
  void keep(ByteView frame);

  AvCodec decoder_;
  AvPacket packet_{av_packet_alloc()};
  AvFrame frame_{av_frame_alloc()};
  Converter converter_;
  bool intact_ = false;
  Time latest_;
  Bytes headers_;
  std::int64_t frames_ = 0;
  std::shared_ptr<const CameraH264Frame> last_frame_;
};

}  // namespace pitlink::car
