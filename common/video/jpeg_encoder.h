// Encodes JPEG straight from YUV. Not thread-safe.
#pragma once

#include "common/video/converter.h"
#include "proto/media.h"

namespace pitlink {

class JpegEncoder {
 public:
  JpegEncoder();

  /// `quality` is from 1 to 100. The result's data lives until the next call.
  [[nodiscard]] CodedPicture encode(const Picture& picture, int quality);

 private:
  std::shared_ptr<void> compressor_;
  Converter converter_;
  std::shared_ptr<unsigned char> buffer_;
  unsigned long capacity_ = 0;
};

}  // namespace pitlink
