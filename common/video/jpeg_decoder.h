// Decodes a camera's JPEG frames straight to YUV. Not thread-safe.
#pragma once

#include <optional>

#include "common/sys/libav.h"
#include "common/video/converter.h"

namespace pitlink {

class JpegDecoder {
 public:
  JpegDecoder();

  /// Does without Huffman tables and the end marker, and passes over stray bytes. Empty when cut
  /// short or unreadable.
  [[nodiscard]] std::optional<Picture> decode(ByteView jpeg);

 private:
  [[nodiscard]] ByteView with_end_marker(ByteView jpeg);

  Bytes mended_;
  std::shared_ptr<void> decompressor_;
  AvFrame frame_{av_frame_alloc()};
  Converter converter_;
};

}  // namespace pitlink
