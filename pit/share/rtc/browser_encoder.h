// Encodes pictures with no delay, in a form that every browser of its codec takes. Not thread-safe.
#pragma once

#include "common/sys/libav.h"
#include "common/video/picture.h"
#include "pit/share/rtc/media_frame.h"

namespace pitlink::pit {

/// The low 32 bits of a time, counted at 90 kHz.
[[nodiscard]] constexpr std::uint32_t video_rtp_time(Time time) {
  return static_cast<std::uint32_t>(time.time_since_epoch().count() * 9 / 100);
}

class BrowserEncoder {
 public:
  explicit BrowserEncoder(Encoding encoding) : encoding_(encoding) {}

  /// Null when the encoder has dropped the picture.
  [[nodiscard]] MediaFramePtr encode(const Picture& picture, bool key);

 private:
  void open(Size size);

  Encoding encoding_;
  AvCodec codec_;
  AvPacket packet_{av_packet_alloc()};
  std::int64_t frames_ = 0;
  Time last_captured_;
  double periods_apart_ = 1;
};

}  // namespace pitlink::pit
