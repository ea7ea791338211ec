// Finds the picture for any moment of a timeline. For one thread.
#pragma once

#include "common/video/converter.h"
#include "pit/outings/footage/packet_cursor.h"

namespace pitlink::pit {

class Footage {
 public:
  struct Frame {
    Picture picture;
    Duration at{};
    Origin origin = Origin::kCar;
  };

  explicit Footage(const Timeline& timeline) : timeline_(timeline), cursor_(timeline) {}

  /// The last frame at or before `at`; before the first, the first. Empty without any video.
  [[nodiscard]] std::optional<Frame> at(Duration at);
  /// The frame after the one last returned.
  [[nodiscard]] std::optional<Frame> next();

 private:
  void jump(Duration at);
  [[nodiscard]] std::optional<Frame> decode();

  const Timeline& timeline_;
  PacketCursor cursor_;
  AvCodec decoder_;
  AvFrame frame_{av_frame_alloc()};
  Converter converter_;
  std::optional<Frame> current_;
  std::optional<Frame> upcoming_;
  bool barren_ = false;  ///< The whole timeline has been searched for a picture in vain.
  Origin origin_ = Origin::kCar;
  Duration decoded_to_ = Duration::min();
};

}  // namespace pitlink::pit
