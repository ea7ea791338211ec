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
  /// short or unreadable. It saves work by halving the picture while that still covers
  /// `least_size`, unless that is empty.
  [[nodiscard]] std::optional<Picture> decode(ByteView jpeg, Size least_size = {});

 private:
  [[nodiscard]] ByteView with_end_marker(ByteView jpeg);
  [[nodiscard]] Picture to_picture();

  Bytes mended_;
  std::shared_ptr<void> decompressor_;
  AvFrame frame_{av_frame_alloc()};
  Converter converter_;
  PicturePool pool_;
  Bytes even_row_;
};

}  // namespace pitlink
