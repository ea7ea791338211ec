// Fits pictures of any proportions into one frame, between black bars. Not thread-safe.
#pragma once

#include "common/video/scaler.h"

namespace pitlink {

class Letterbox {
 public:
  /// The result has `size`, and is to be shown in the proportions of `shape`. It is the same
  /// picture, not a copy, when there is nothing to do.
  [[nodiscard]] Picture fit(const Picture& picture, Size size, Size shape);

 private:
  Scaler scaler_;
  PicturePool pool_;
};

/// A copy in grey, so that an audience does not take a held picture for a live one.
[[nodiscard]] Picture without_colour(const Picture& picture, PicturePool& pool);

}  // namespace pitlink
