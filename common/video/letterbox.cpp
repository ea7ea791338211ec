#include "common/video/letterbox.h"

#include <libyuv/planar_functions.h>

#include <cmath>

namespace pitlink {
namespace {

void make_black(const Picture& picture, int plane) {
  const auto size = picture.plane_size(plane);
  libyuv::SetPlane(picture.plane(plane), picture.stride(plane), size.width, size.height,
                   plane == 0 ? 16 : 128);
}

/// The part of a frame that a picture fills.
Size inner_size(Size picture_shape, Size size, Size shape) {
  const double wider = static_cast<double>(picture_shape.width) * shape.height /
                       (static_cast<double>(picture_shape.height) * shape.width);
  // Sizes are rounded, which makes the same proportions differ a little.
  if (std::abs(wider - 1) < 0.01) return size;
  const auto side = [](double length) {
    return std::max(static_cast<int>(std::lround(length)) & ~1, 2);
  };
  return wider > 1 ? Size{size.width, side(size.height / wider)}
                   : Size{side(size.width * wider), size.height};
}

}  // namespace

Picture Letterbox::fit(const Picture& picture, Size size, Size shape) {
  const auto inner = inner_size(picture.shape, size, shape);
  auto scaled = scaler_.scale(picture, inner);
  scaled.shape = shape;
  if (inner == size) return scaled;
  auto framed = pool_.take(size);
  framed.captured = picture.captured;
  framed.shape = shape;
  const auto margin = even({(size.width - inner.width) / 2, (size.height - inner.height) / 2});
  for (int plane = 0; plane < 3; ++plane) {
    const int share = plane == 0 ? 1 : 2;
    const auto part = scaled.plane_size(plane);
    auto* corner = framed.plane(plane) +
                   std::ptrdiff_t{margin.height / share} * framed.stride(plane) +
                   margin.width / share;
    make_black(framed, plane);
    libyuv::CopyPlane(scaled.plane(plane), scaled.stride(plane), corner, framed.stride(plane),
                      part.width, part.height);
  }
  return framed;
}

Picture without_colour(const Picture& picture, PicturePool& pool) {
  const auto size = picture.size();
  auto grey = pool.take(size);
  grey.captured = picture.captured;
  grey.shape = picture.shape;
  libyuv::CopyPlane(picture.plane(0), picture.stride(0), grey.plane(0), grey.stride(0), size.width,
                    size.height);
  make_black(grey, 1);
  make_black(grey, 2);
  return grey;
}

}  // namespace pitlink
