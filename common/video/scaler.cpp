#include "common/video/scaler.h"

#include <libyuv/scale.h>

namespace pitlink {

Picture Scaler::scale(const Picture& picture, Size size) {
  const auto from = picture.size();
  if (from == size) return picture;
  auto scaled = pool_.take(size);
  scaled.captured = picture.captured;
  scaled.shape = picture.shape;
  libyuv::I420Scale(picture.plane(0), picture.stride(0), picture.plane(1), picture.stride(1),
                    picture.plane(2), picture.stride(2), from.width, from.height, scaled.plane(0),
                    scaled.stride(0), scaled.plane(1), scaled.stride(1), scaled.plane(2),
                    scaled.stride(2), size.width, size.height, libyuv::kFilterBox);
  return scaled;
}

}  // namespace pitlink
