#include "car/camera/fields.h"

#include <libyuv/planar_functions.h>

namespace pitlink::car {
namespace {

void blend_rows(const Picture& from, const Picture& to, int plane) {
  const auto size = from.plane_size(plane);
  const auto* source = from.plane(plane);
  auto* target = to.plane(plane);
  for (int row = 0; row + 1 < size.height; ++row) {
    libyuv::InterpolatePlane(source, 0, source + from.stride(plane), 0, target, 0, size.width, 1,
                             128);
    source += from.stride(plane);
    target += to.stride(plane);
  }
  std::copy_n(target - to.stride(plane), size.width, target);
}

}  // namespace

void blend_fields(const Picture& from, const Picture& to) {
  for (int plane = 0; plane < 3; ++plane) blend_rows(from, to, plane);
}

Picture without_combs(const Picture& woven, Fields fields, PicturePool& pool) {
  const auto size = woven.size();
  if (size.height < 4) return woven;
  auto picture = pool.take(fields == Fields::kOne ? Size{size.width, size.height / 4 * 2} : size);
  picture.captured = woven.captured;
  picture.shape = woven.shape;
  if (fields == Fields::kBlend) {
    blend_fields(woven, picture);
    return picture;
  }
  for (int plane = 0; plane < 3; ++plane) {
    const auto kept = picture.plane_size(plane);
    libyuv::CopyPlane(woven.plane(plane), 2 * woven.stride(plane), picture.plane(plane),
                      picture.stride(plane), kept.width, kept.height);
  }
  return picture;
}

}  // namespace pitlink::car
