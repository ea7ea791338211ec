// The conversions that libyuv lacks, through libswscale. Not thread-safe.
#pragma once

#include "common/video/picture.h"

struct SwsContext;

namespace pitlink {

/// The proportions of a picture whose pixels have those of `pixel`. An empty one is square.
[[nodiscard]] Size shape_for(Size size, Size pixel);

class Converter {
 public:
  /// From any format, range and matrix that a decoder gives. Shares the pixels when it can.
  [[nodiscard]] Picture to_picture(const AVFrame& frame);

  /// JPEG's levels run from 0 to 255, and video's from 16 to 235. The result is fit only for JPEG.
  [[nodiscard]] Picture to_full_range(const Picture& picture);

 private:
  struct Job {
    Size size;
    int format = -1;
    int matrix = 0;
    bool from_full_range = false;
    bool to_full_range = false;

    bool operator==(const Job&) const = default;
  };

  Picture convert(const AVFrame& frame, const Job& job);

  Job job_;
  std::shared_ptr<SwsContext> context_;
  PicturePool pool_;
};

}  // namespace pitlink
