// Encodes MPEG-4 Part 2 with no delay: each picture in gives its frame out. Not thread-safe.
#pragma once

#include "common/sys/libav.h"
#include "common/video/picture.h"
#include "common/video/slice_threads.h"
#include "proto/media.h"

namespace pitlink {

class VideoEncoder {
 public:
  /// All cores give a frame sooner, for slightly more work in sum.
  enum class Cores : std::uint8_t { kOne, kAll };

  explicit VideoEncoder(Cores cores = Cores::kOne) : cores_(cores) {}

  /// Key frames carry the stream's headers. One is made when asked, when the size changes, and
  /// after 600 frames without. The result's data lives until the next call.
  [[nodiscard]] CodedPicture encode(const Picture& picture, int quantizer, bool key);

 private:
  void open(const Picture& picture);

  Cores cores_;
  std::unique_ptr<SliceThreads> threads_;
  AvCodec codec_;
  AvFrame frame_{av_frame_alloc()};
  AvPacket packet_{av_packet_alloc()};
  Size size_;
  Size shape_;
  Time origin_;
  std::int64_t last_ms_ = 0;
};

}  // namespace pitlink
