// A frame as a V4L2 driver gives it, and the format that says how to read it.
#pragma once

#include <linux/videodev2.h>

#include <array>

#include "proto/units.h"

namespace pitlink::car {

constexpr std::size_t kMaxPlanes = 3;

/// The same for single- and multi-planar devices.
struct RawFormat {
  std::uint32_t pixels = 0;
  Size size;
  std::array<int, kMaxPlanes> strides{};  ///< 0 where the driver does not say.
  std::size_t frame_bytes = 0;
  std::uint32_t field = V4L2_FIELD_NONE;
  std::uint32_t colorspace = V4L2_COLORSPACE_DEFAULT;
  std::uint32_t matrix = V4L2_YCBCR_ENC_DEFAULT;
  std::uint32_t range = V4L2_QUANTIZATION_DEFAULT;
};

struct RawFrame {
  /// Only the first, unless the format keeps its planes apart.
  std::array<ByteView, kMaxPlanes> planes;
  Time captured;
};

}  // namespace pitlink::car
