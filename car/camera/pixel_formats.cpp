#include "car/camera/pixel_formats.h"

#include <linux/videodev2.h>

#include <algorithm>
#include <array>

namespace pitlink::car {
namespace {

using Family = PixelFormat::Family;

// RGB costs a matrix for each pixel, and JPEG and H.264 a decoder. A camera that offers Bayer
// beside those does its own colour better than we can, and grey has none.
constexpr auto kFormats = std::to_array<PixelFormat>({
    {V4L2_PIX_FMT_YUV420, Family::kPlanar420},
    {V4L2_PIX_FMT_YVU420, Family::kPlanar420, 8, true},
    {V4L2_PIX_FMT_YUV420M, Family::kPlanar420},
    {V4L2_PIX_FMT_YVU420M, Family::kPlanar420, 8, true},
    {V4L2_PIX_FMT_NV12, Family::kSemiPlanar},
    {V4L2_PIX_FMT_NV21, Family::kSemiPlanar, 8, true},
    {V4L2_PIX_FMT_NV12M, Family::kSemiPlanar},
    {V4L2_PIX_FMT_NV21M, Family::kSemiPlanar, 8, true},
    {V4L2_PIX_FMT_YUYV, Family::kPackedYuv, 16},
    {V4L2_PIX_FMT_UYVY, Family::kPackedYuv, 16},
    {V4L2_PIX_FMT_YUV422P, Family::kPlanar422},
    {V4L2_PIX_FMT_YUV422M, Family::kPlanar422},
    {V4L2_PIX_FMT_XBGR32, Family::kRgb, 32},
    {V4L2_PIX_FMT_ABGR32, Family::kRgb, 32},
    {V4L2_PIX_FMT_BGR32, Family::kRgb, 32},
    {V4L2_PIX_FMT_XRGB32, Family::kRgb, 32},
    {V4L2_PIX_FMT_RGB32, Family::kRgb, 32},
    {V4L2_PIX_FMT_RGBX32, Family::kRgb, 32},
    {V4L2_PIX_FMT_RGBA32, Family::kRgb, 32},
    {V4L2_PIX_FMT_BGR24, Family::kRgb, 24},
    {V4L2_PIX_FMT_RGB24, Family::kRgb, 24},
    {V4L2_PIX_FMT_RGB565, Family::kRgb, 16},
    {V4L2_PIX_FMT_RGB555, Family::kRgb, 16},
    {V4L2_PIX_FMT_MJPEG, Family::kJpeg},
    {V4L2_PIX_FMT_JPEG, Family::kJpeg},
    {V4L2_PIX_FMT_H264, Family::kH264},
    {V4L2_PIX_FMT_SBGGR8, Family::kBayer, 8, false, "BGGR"},
    {V4L2_PIX_FMT_SGBRG8, Family::kBayer, 8, false, "GBRG"},
    {V4L2_PIX_FMT_SGRBG8, Family::kBayer, 8, false, "GRBG"},
    {V4L2_PIX_FMT_SRGGB8, Family::kBayer, 8, false, "RGGB"},
    {V4L2_PIX_FMT_SBGGR10, Family::kBayer, 16, false, "BGGR"},
    {V4L2_PIX_FMT_SGBRG10, Family::kBayer, 16, false, "GBRG"},
    {V4L2_PIX_FMT_SGRBG10, Family::kBayer, 16, false, "GRBG"},
    {V4L2_PIX_FMT_SRGGB10, Family::kBayer, 16, false, "RGGB"},
    {V4L2_PIX_FMT_SBGGR10P, Family::kBayer, 10, false, "BGGR"},
    {V4L2_PIX_FMT_SGBRG10P, Family::kBayer, 10, false, "GBRG"},
    {V4L2_PIX_FMT_SGRBG10P, Family::kBayer, 10, false, "GRBG"},
    {V4L2_PIX_FMT_SRGGB10P, Family::kBayer, 10, false, "RGGB"},
    {V4L2_PIX_FMT_GREY, Family::kGrey},
});

}  // namespace

const PixelFormat& pixel_format(std::uint32_t format) {
  return *std::ranges::find(kFormats, format, &PixelFormat::v4l2);
}

std::vector<std::uint32_t> usable_formats() {
  std::vector<std::uint32_t> formats(kFormats.size());
  std::ranges::transform(kFormats, formats.begin(), &PixelFormat::v4l2);
  return formats;
}

std::string format_name(std::uint32_t format) {
  std::string name;
  for (int shift = 0; shift < 32; shift += 8) {
    if (const auto letter = static_cast<char>(format >> shift & 0x7F); letter > ' ') name += letter;
  }
  return name;
}

std::string format_names(std::span<const std::uint32_t> formats) {
  std::string names;
  for (const auto format : formats) names += (names.empty() ? "" : " ") + format_name(format);
  return names;
}

}  // namespace pitlink::car
