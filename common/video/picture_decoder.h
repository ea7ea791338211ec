// Decodes video frames and snapshots. Not thread-safe.
#pragma once

#include <optional>

#include "common/sys/libav.h"
#include "common/video/converter.h"
#include "proto/media.h"

namespace pitlink {

class PictureDecoder {
 public:
  /// Empty when the data is damaged or its codec unknown; video then needs a key frame.
  [[nodiscard]] std::optional<Picture> decode(const CodedPicture& coded);

 private:
  AvCodec decoder_;
  Codec codec_{};
  AvPacket packet_{av_packet_alloc()};
  AvFrame frame_{av_frame_alloc()};
  Converter converter_;
};

}  // namespace pitlink
