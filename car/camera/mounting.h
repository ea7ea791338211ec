// Turns a picture upright for a camera that is mounted otherwise. For one thread.
#pragma once

#include "common/video/picture.h"

namespace pitlink::car {

struct Mounting {
  int rotation = 0;     ///< Clockwise: 0, 90, 180 or 270 degrees.
  bool mirror = false;  ///< Left and right change places, after the rotation.

  [[nodiscard]] Size turned(Size size) const {
    return rotation % 180 == 0 ? size : Size{size.height, size.width};
  }
};

class Uprighter {
 public:
  explicit Uprighter(Mounting mounting) : mounting_(mounting) {}

  void set_mounting(Mounting mounting) { mounting_ = mounting; }
  /// The same picture, not a copy, when there is nothing to do.
  [[nodiscard]] Picture upright(const Picture& picture);

 private:
  Mounting mounting_;
  PicturePool pool_;
};

}  // namespace pitlink::car
