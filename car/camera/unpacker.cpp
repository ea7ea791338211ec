#include "car/camera/unpacker.h"

#include <libyuv/convert.h>

#include "car/camera/fields.h"

namespace pitlink::car {
namespace {

using Family = PixelFormat::Family;

/// libyuv names RGB by the bytes of a little-endian word, and V4L2 mostly by those in memory.
auto one_plane_converter(std::uint32_t format) {
  switch (format) {
    case V4L2_PIX_FMT_YUYV: return libyuv::YUY2ToI420;
    case V4L2_PIX_FMT_UYVY: return libyuv::UYVYToI420;
    case V4L2_PIX_FMT_XRGB32:
    case V4L2_PIX_FMT_RGB32: return libyuv::BGRAToI420;
    case V4L2_PIX_FMT_RGBX32:
    case V4L2_PIX_FMT_RGBA32: return libyuv::ABGRToI420;
    case V4L2_PIX_FMT_BGR24: return libyuv::RGB24ToI420;
    case V4L2_PIX_FMT_RGB24: return libyuv::RAWToI420;
    case V4L2_PIX_FMT_RGB565: return libyuv::RGB565ToI420;
    case V4L2_PIX_FMT_RGB555: return libyuv::ARGB1555ToI420;
    case V4L2_PIX_FMT_GREY: return libyuv::I400ToI420;
    default: return libyuv::ARGBToI420;
  }
}

}  // namespace

Unpacker::Unpacker(const RawFormat& format, Fields fields)
    : format_(format), pixels_(pixel_format(format.pixels)), size_(format.size) {
  format_.strides[0] = std::max(format.strides[0], (size_.width * pixels_.bits + 7) / 8);
  const bool woven = format.field == V4L2_FIELD_INTERLACED ||
                     format.field == V4L2_FIELD_INTERLACED_TB ||
                     format.field == V4L2_FIELD_INTERLACED_BT;
  const bool raw = pixels_.family != Family::kJpeg && pixels_.family != Family::kH264;
  if (woven && raw && fields == Fields::kOne) row_step_ = 2;
  blends_ = woven && raw && fields == Fields::kBlend;
  if (row_step_ == 2 || (raw && V4L2_FIELD_IS_SEQUENTIAL(format.field))) size_.height /= 2;
  size_ = even(size_);
}

std::optional<Picture> Unpacker::unpack(const RawFrame& frame, Size least_size) {
  if (pixels_.family == Family::kH264) return h264_.decode(frame.planes[0], frame.captured);
  std::optional<Picture> picture;
  if (pixels_.family == Family::kJpeg) {
    picture = jpeg_.decode(frame.planes[0], least_size);
  } else if (const auto planes = find_planes(frame)) {
    picture = convert(*planes);
    if (blends_) blend_fields(*picture, *picture);
    if (pixels_.family != Family::kRgb && pixels_.family != Family::kBayer)
      picture = corrected(*picture);
    picture->shape.height = even(format_.size).height;
  }
  if (picture) picture->captured = frame.captured;
  return picture;
}

std::optional<Unpacker::Planes> Unpacker::find_planes(const RawFrame& frame) const {
  const bool three = pixels_.family == Family::kPlanar420 || pixels_.family == Family::kPlanar422;
  const std::size_t count = three ? 3 : pixels_.family == Family::kSemiPlanar ? 2 : 1;
  Planes planes;
  auto rest = frame.planes[0];
  for (std::size_t index = 0; index < count; ++index) {
    const int share = index > 0 && three ? 2 : 1;
    const bool apart = index > 0 && format_.strides.at(index) > 0;
    const int stride = apart ? std::max(format_.strides.at(index), format_.size.width / share)
                             : format_.strides[0] / share;
    const int rows =
        format_.size.height / (index > 0 && pixels_.family != Family::kPlanar422 ? 2 : 1);
    if (apart) rest = frame.planes.at(index);
    const auto bytes = static_cast<std::size_t>(stride) * rows;
    if (rest.size() < bytes) return std::nullopt;
    planes.at(index) = {rest.data(), stride * row_step_};
    rest = rest.subspan(bytes);
  }
  if (three && pixels_.v_before_u) std::swap(planes[1], planes[2]);
  return planes;
}

Picture Unpacker::convert(const Planes& planes) {
  auto picture = pool_.take(size_);
  const auto into_picture = [&](auto function, auto... source) {
    function(source..., picture.plane(0), picture.stride(0), picture.plane(1), picture.stride(1),
             picture.plane(2), picture.stride(2), size_.width, size_.height);
  };
  const auto& [y, u, v] = planes;
  switch (pixels_.family) {
    case Family::kPlanar420:
    case Family::kPlanar422:
      into_picture(pixels_.family == Family::kPlanar420 ? libyuv::I420Copy : libyuv::I422ToI420,
                   y.data, y.stride, u.data, u.stride, v.data, v.stride);
      break;
    case Family::kSemiPlanar:
      into_picture(pixels_.v_before_u ? libyuv::NV21ToI420 : libyuv::NV12ToI420, y.data, y.stride,
                   u.data, u.stride);
      break;
    case Family::kBayer:
      into_picture(libyuv::RAWToI420, bayer_.develop(pixels_, y.data, y.stride, size_).data(),
                   3 * size_.width);
      break;
    default: into_picture(one_plane_converter(format_.pixels), y.data, y.stride);
  }
  return picture;
}

Picture Unpacker::corrected(const Picture& picture) {
  const auto matrix = format_.matrix != V4L2_YCBCR_ENC_DEFAULT
                          ? static_cast<v4l2_ycbcr_encoding>(format_.matrix)
                          : V4L2_MAP_YCBCR_ENC_DEFAULT(format_.colorspace);
  // Grey sensors use the whole range, though V4L2's default says otherwise.
  const bool usually_full =
      format_.colorspace == V4L2_COLORSPACE_JPEG || pixels_.family == Family::kGrey;
  const bool full_range = format_.range == V4L2_QUANTIZATION_DEFAULT
                              ? usually_full
                              : format_.range == V4L2_QUANTIZATION_FULL_RANGE;
  if (matrix != V4L2_YCBCR_ENC_709 && !full_range) return picture;
  picture.frame->colorspace = matrix == V4L2_YCBCR_ENC_709 ? AVCOL_SPC_BT709 : AVCOL_SPC_SMPTE170M;
  picture.frame->color_range = full_range ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
  return converter_.to_picture(*picture.frame);
}

}  // namespace pitlink::car
