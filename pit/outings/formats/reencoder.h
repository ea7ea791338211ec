// Codes pictures anew for an .mkv, where the recorded ones cannot go into its stream: they are in
// another codec, or refer to pictures that the file has from the other copy. For one thread.
#pragma once

#include "common/video/h264_encoder.h"
#include "common/video/video_encoder.h"
#include "pit/outings/footage/footage.h"

namespace pitlink::pit {

class Reencoder {
 public:
  /// The timeline must outlive it.
  Reencoder(const Timeline& timeline, Codec codec) : footage_(timeline), codec_(codec) {}

  /// The timeline's picture at that moment, or null. It lives until the next call.
  [[nodiscard]] AVPacket* picture_at(Duration at);
  /// A recorded picture has gone into the stream, so the next from here must be a key frame.
  void restart() { key_at_.reset(); }

 private:
  Footage footage_;
  Codec codec_;
  VideoEncoder mpeg4_;
  H264Encoder h264_{H264Engine::kX264};
  std::optional<Duration> key_at_;
  Duration last_at_ = Duration::min();
  AvPacket packet_{av_packet_alloc()};
};

}  // namespace pitlink::pit
