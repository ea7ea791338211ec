#include "car/live/enhancer.h"

#include <libyuv/planar_functions.h>

#include <algorithm>
#include <cmath>

namespace pitlink::car {
namespace {

constexpr int kSums = 4 * 255 + 1;
// With less range than this there is only noise to stretch. Starting takes half as much again, or
// the region would flash.
constexpr int kFlatBelow = 4 * 4;
constexpr int kLeastRange = 4 * 16;
constexpr int kWantedSamples = 4000;

}  // namespace

// ThreadSanitizer cannot start a program that picks functions while it loads.
#if (defined(__x86_64__) || defined(__i386__)) && !defined(__SANITIZE_THREAD__) && \
    !defined(__clang__)
__attribute__((target_clones("avx2", "sse2", "default")))
#endif
void stretch_row(const std::array<const std::uint8_t*, 4>& rows, Stretch stretch,
                 std::span<std::uint8_t> out) {
  // Everything stays within 16 bits, so that a vector holds as many pixels as it can.
  const auto low = static_cast<std::int16_t>(stretch.low);
  const auto range = static_cast<std::int16_t>(stretch.high - stretch.low);
  const auto gain = static_cast<std::uint16_t>((219 * 1024 + range - 1) / range);
  const auto [a, b, c, d] = rows;
  std::uint8_t* __restrict to = out.data();
  for (std::size_t x = 0, width = out.size(); x < width; ++x) {
    const auto above = static_cast<std::int16_t>(a[x] + b[x] + c[x] + d[x] - low);
    const auto wide =
        static_cast<std::uint16_t>(std::min(std::max(above, std::int16_t{0}), range) << 6);
    to[x] = static_cast<std::uint8_t>(16 + (std::uint32_t{wide} * gain >> 16));
  }
}

Picture Enhancer::enhance(const Picture& picture, Region region, bool average) {
  const auto whole = picture.size();
  const int left = region.left * whole.width / Region::kWhole;
  const int top = region.top * whole.height / Region::kWhole;
  const Size size{(region.left + region.width) * whole.width / Region::kWhole - left,
                  (region.top + region.height) * whole.height / Region::kWhole - top};
  if (size.empty()) {
    forget();
    return picture;
  }
  if (!average || !recent_[0].frame || recent_[0].size() != whole) recent_.fill(picture);
  std::shift_right(recent_.begin(), recent_.end(), 1);
  recent_[0] = picture;

  auto enhanced = pool_.take(whole);
  enhanced.captured = picture.captured;
  enhanced.shape = picture.shape;
  for (int plane = size == whole ? 1 : 0; plane < 3; ++plane) {
    libyuv::CopyPlane(picture.plane(plane), picture.stride(plane), enhanced.plane(plane),
                      enhanced.stride(plane), picture.plane_size(plane).width,
                      picture.plane_size(plane).height);
  }
  const auto stretch = find_range(left, top, size);
  for (int y = top; y < top + size.height; ++y) {
    stretch_row(rows_at(left, y), stretch,
                {enhanced.plane(0) + std::ptrdiff_t{y} * enhanced.stride(0) + left,
                 static_cast<std::size_t>(size.width)});
  }
  return enhanced;
}

std::array<const std::uint8_t*, 4> Enhancer::rows_at(int x, int y) const {
  std::array<const std::uint8_t*, 4> rows{};
  std::ranges::transform(recent_, rows.begin(), [&](const Picture& picture) {
    return picture.plane(0) + std::ptrdiff_t{y} * picture.stride(0) + x;
  });
  return rows;
}

Stretch Enhancer::find_range(int left, int top, Size size) {
  const int step = std::max(static_cast<int>(std::sqrt(size.pixels() / kWantedSamples)), 1);
  std::array<int, kSums> counts{};
  int samples = 0;
  for (int y = top + std::min(step, size.height) / 2; y < top + size.height; y += step) {
    const auto [a, b, c, d] = rows_at(left, y);
    for (int x = std::min(step, size.width) / 2; x < size.width; x += step, ++samples)
      ++counts[a[x] + b[x] + c[x] + d[x]];
  }
  // A few hot pixels or one glint must not set the range.
  const int outliers = samples / 200;
  Stretch found{0, kSums - 1};
  for (int below = 0; (below += counts[found.low]) <= outliers;) ++found.low;
  for (int above = 0; (above += counts[found.high]) <= outliers;) --found.high;
  const int range = found.high - found.low;
  flat_ = range < (flat_ ? kFlatBelow * 3 / 2 : kFlatBelow);
  if (flat_) return {};
  const int margin = std::max(kLeastRange - range, 0) / 2;
  return {found.low - margin, found.high + margin};
}

}  // namespace pitlink::car
