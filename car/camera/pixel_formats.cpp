#include "car/camera/pixel_formats.h"

#include <libyuv/convert.h>
#include <libyuv/video_common.h>

#include "common/sys/libav.h"

namespace pitlink::car {
namespace {

struct PixelFormat {
  std::uint32_t v4l2;
  std::uint32_t libyuv;      ///< 0 for JPEG.
  unsigned bytes_per_pixel;  ///< In the first plane.
  unsigned quarter_planes;   ///< The whole frame, in quarters of the first plane.
  bool rgb = false;
};

// RGB costs a matrix for each pixel, and JPEG a decoder. Grey comes last because it has no colour.
// libyuv names RGB by the bytes of a little-endian word, and V4L2 mostly by those in memory.
constexpr std::array<PixelFormat, 16> kFormats{{
    {V4L2_PIX_FMT_YUV420, libyuv::FOURCC_I420, 1, 6},
    {V4L2_PIX_FMT_YVU420, libyuv::FOURCC_YV12, 1, 6},
    {V4L2_PIX_FMT_NV12, libyuv::FOURCC_NV12, 1, 6},
    {V4L2_PIX_FMT_NV21, libyuv::FOURCC_NV21, 1, 6},
    {V4L2_PIX_FMT_YUYV, libyuv::FOURCC_YUY2, 2, 4},
    {V4L2_PIX_FMT_UYVY, libyuv::FOURCC_UYVY, 2, 4},
    {V4L2_PIX_FMT_YUV422P, libyuv::FOURCC_I422, 1, 8},
    {V4L2_PIX_FMT_XBGR32, libyuv::FOURCC_ARGB, 4, 4, true},
    {V4L2_PIX_FMT_BGR32, libyuv::FOURCC_ARGB, 4, 4, true},
    {V4L2_PIX_FMT_XRGB32, libyuv::FOURCC_BGRA, 4, 4, true},
    {V4L2_PIX_FMT_BGR24, libyuv::FOURCC_24BG, 3, 4, true},
    {V4L2_PIX_FMT_RGB24, libyuv::FOURCC_RAW, 3, 4, true},
    {V4L2_PIX_FMT_RGB565, libyuv::FOURCC_RGBP, 2, 4, true},
    {V4L2_PIX_FMT_MJPEG, 0, 1, 0},
    {V4L2_PIX_FMT_JPEG, 0, 1, 0},
    {V4L2_PIX_FMT_GREY, libyuv::FOURCC_I400, 1, 4},
}};

const PixelFormat& entry_for(std::uint32_t format) {
  return *std::ranges::find(kFormats, format, &PixelFormat::v4l2);
}

}  // namespace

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

Unpacker::Unpacker(const v4l2_pix_format& format)
    : format_(format),
      size_(even({static_cast<int>(format.width), static_cast<int>(format.height)})) {
  format_.bytesperline =
      std::max(format.bytesperline, format.width * entry_for(format.pixelformat).bytes_per_pixel);
}

std::optional<Picture> Unpacker::unpack(ByteView frame) {
  const auto& entry = entry_for(format_.pixelformat);
  if (entry.libyuv == 0) return jpeg_.decode(frame);
  const auto rows = static_cast<int>(format_.height);
  if (frame.size() < std::size_t{format_.bytesperline} * rows * entry.quarter_planes / 4)
    return std::nullopt;
  auto picture = pool_.take(size_);
  if (entry.bytes_per_pixel == 3) {
    // Padded rows of three-byte pixels need not be a whole number of pixels long.
    const auto convert =
        entry.libyuv == libyuv::FOURCC_RAW ? libyuv::RAWToI420 : libyuv::RGB24ToI420;
    convert(frame.data(), static_cast<int>(format_.bytesperline), picture.plane(0),
            picture.stride(0), picture.plane(1), picture.stride(1), picture.plane(2),
            picture.stride(2), size_.width, size_.height);
  } else {
    // To libyuv, padded rows are a wider picture to crop from.
    libyuv::ConvertToI420(frame.data(), frame.size(), picture.plane(0), picture.stride(0),
                          picture.plane(1), picture.stride(1), picture.plane(2), picture.stride(2),
                          0, 0, static_cast<int>(format_.bytesperline / entry.bytes_per_pixel),
                          rows, size_.width, size_.height, libyuv::kRotate0, entry.libyuv);
  }
  return entry.rgb ? picture : corrected(picture);
}

Picture Unpacker::corrected(const Picture& picture) {
  const auto encoding = format_.ycbcr_enc != V4L2_YCBCR_ENC_DEFAULT
                            ? static_cast<v4l2_ycbcr_encoding>(format_.ycbcr_enc)
                            : V4L2_MAP_YCBCR_ENC_DEFAULT(format_.colorspace);
  // Grey sensors use the whole range, though V4L2's default says otherwise.
  const bool usually_full =
      format_.colorspace == V4L2_COLORSPACE_JPEG || format_.pixelformat == V4L2_PIX_FMT_GREY;
  const bool full_range = format_.quantization == V4L2_QUANTIZATION_DEFAULT
                              ? usually_full
                              : format_.quantization == V4L2_QUANTIZATION_FULL_RANGE;
  if (encoding != V4L2_YCBCR_ENC_709 && !full_range) return picture;
  picture.frame->colorspace =
      encoding == V4L2_YCBCR_ENC_709 ? AVCOL_SPC_BT709 : AVCOL_SPC_SMPTE170M;
  picture.frame->color_range = full_range ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
  return converter_.to_picture(*picture.frame);
}

}  // namespace pitlink::car
