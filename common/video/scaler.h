// Changes a picture's size. Not thread-safe.
#pragma once

#include "common/video/picture.h"

namespace pitlink {

class Scaler {
 public:
  /// The same picture, not a copy, when it has that size already.
  [[nodiscard]] Picture scale(const Picture& picture, Size size);

 private:
  PicturePool pool_;
};

}  // namespace pitlink
