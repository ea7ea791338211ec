// The cameras' pixel formats that the car can use, and how each lies in memory.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace pitlink::car {

struct PixelFormat {
  enum class Family : std::uint8_t {
    kPlanar420,
    kPlanar422,
    kSemiPlanar,
    kPackedYuv,
    kRgb,
    kBayer,
    kJpeg,
    kH264,
    kGrey,
  };

  std::uint32_t v4l2 = 0;
  Family family{};
  int bits = 8;  ///< For each pixel of the first plane.
  bool v_before_u = false;
  const char* mosaic = "";  ///< A Bayer format's colours, in the order of reading.
};

/// `format` must be usable.
[[nodiscard]] const PixelFormat& pixel_format(std::uint32_t format);
/// Cheapest to convert first.
[[nodiscard]] std::vector<std::uint32_t> usable_formats();
/// V4L2's four letters for a format, without padding.
[[nodiscard]] std::string format_name(std::uint32_t format);
[[nodiscard]] std::string format_names(std::span<const std::uint32_t> formats);

}  // namespace pitlink::car
