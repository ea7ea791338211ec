#include "car/camera/mounting.h"

#include <libyuv/rotate.h>

namespace pitlink::car {

Picture Uprighter::upright(const Picture& picture) {
  if (mounting_.rotation == 0 && !mounting_.mirror) return picture;
  const auto size = picture.size();
  auto turned = pool_.take(mounting_.turned(size));
  turned.captured = picture.captured;
  turned.shape = mounting_.turned(picture.shape);
  // libyuv flips top and bottom first for a negative height. That and another rotation make the
  // mirror image in one pass.
  const int rotation = mounting_.mirror ? (540 - mounting_.rotation) % 360 : mounting_.rotation;
  libyuv::I420Rotate(picture.plane(0), picture.stride(0), picture.plane(1), picture.stride(1),
                     picture.plane(2), picture.stride(2), turned.plane(0), turned.stride(0),
                     turned.plane(1), turned.stride(1), turned.plane(2), turned.stride(2),
                     size.width, mounting_.mirror ? -size.height : size.height,
                     static_cast<libyuv::RotationMode>(rotation));
  return turned;
}

}  // namespace pitlink::car
