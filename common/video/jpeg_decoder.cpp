#include "common/video/jpeg_decoder.h"

#include <libyuv/planar_functions.h>
#include <turbojpeg.h>

#include <algorithm>
#include <array>

namespace pitlink {
namespace {

// In the order of TJSAMP.
constexpr std::array kLayouts{AV_PIX_FMT_YUV444P, AV_PIX_FMT_YUV422P, AV_PIX_FMT_YUV420P,
                              AV_PIX_FMT_GRAY8,   AV_PIX_FMT_YUV440P, AV_PIX_FMT_YUV411P};
constexpr std::array kHarmless{"extraneous bytes", "JFIF revision", "Invalid SOS parameters"};

/// A thumbnail among the headers has an end marker of its own, before the picture's scan starts.
bool has_end_marker(ByteView jpeg) {
  const auto text = as_text(jpeg);
  const auto end = text.rfind("\xFF\xD9");
  return end != std::string_view::npos && text.find("\xFF\xDA", end) == std::string_view::npos;
}

/// libjpeg makes the blocks for which it has no data an even grey.
bool ends_in_grey(const AVFrame& frame) {
  for (int back = 1; back <= std::min({frame.width, frame.height, 8}); ++back) {
    const auto* row = frame.data[0] + std::ptrdiff_t{frame.height - back} * frame.linesize[0];
    if (row[frame.width - back] != 128) return false;
  }
  return true;
}

/// libjpeg makes a half, a quarter or an eighth of each block for less work than the whole.
Size reduced(Size size, Size least) {
  for (int halvings = 0; halvings < 3 && !least.empty(); ++halvings) {
    const Size half{size.width / 2, size.height / 2};
    if (size.width % 4 != 0 || size.height % 4 != 0 || !half.covers(least)) break;
    size = half;
  }
  return size;
}

}  // namespace

JpegDecoder::JpegDecoder() : decompressor_(tjInitDecompress(), tjDestroy) {}

std::optional<Picture> JpegDecoder::decode(ByteView jpeg, Size least_size) {
  const bool unmarked = !has_end_marker(jpeg);
  if (unmarked) jpeg = with_end_marker(jpeg);
  bool warned = false;
  const auto failed = [&](int result) {
    warned = warned || result != 0;
    // The error's code says "warning" if there was one, even when a fatal error followed.
    const std::string_view words = result != 0 ? tjGetErrorStr2(decompressor_.get()) : "";
    return result != 0 && std::ranges::none_of(kHarmless, [&](const char* harmless) {
             return words.find(harmless) != std::string_view::npos;
           });
  };
  Size size;
  int sampling = -1;
  int colours = -1;
  if (failed(tjDecompressHeader3(decompressor_.get(), jpeg.data(), jpeg.size(), &size.width,
                                 &size.height, &sampling, &colours)) ||
      size.empty() || !Size{kMaxPictureSide, kMaxPictureSide}.covers(size) || sampling < 0 ||
      sampling >= std::ssize(kLayouts) || (colours != TJCS_YCbCr && colours != TJCS_GRAY)) {
    // After a bad header, the library would refuse the good frames too.
    decompressor_.reset(tjInitDecompress(), tjDestroy);
    return std::nullopt;
  }
  const auto shape = size;
  size = reduced(size, least_size);
  if (size != Size{frame_->width, frame_->height} || frame_->format != kLayouts.at(sampling)) {
    av_frame_unref(frame_.get());
    frame_->width = size.width;
    frame_->height = size.height;
    frame_->format = kLayouts.at(sampling);
    frame_->color_range = AVCOL_RANGE_JPEG;
    av_check(av_frame_get_buffer(frame_.get(), 0), "hold a picture");
  }
  if (failed(tjDecompressToYUVPlanes(decompressor_.get(), jpeg.data(), jpeg.size(), frame_->data,
                                     size.width, frame_->linesize, size.height, 0))) {
    return std::nullopt;
  }
  // A frame that is cut short draws only a warning, and any earlier warning hides that one.
  if (unmarked && warned && ends_in_grey(*frame_)) return std::nullopt;
  auto picture = to_picture();
  picture.shape = shape;
  return picture;
}

// A webcam's layouts take the short way, which is several times as fast as libswscale's. Narrowing
// the range is a blend with an even grey: 220/256 of the luma and 36/256 of 114 run from 16 to 235.
Picture JpegDecoder::to_picture() {
  const Size size{frame_->width, frame_->height};
  const bool halve_rows = frame_->format == AV_PIX_FMT_YUV422P;
  if ((!halve_rows && frame_->format != AV_PIX_FMT_YUV420P) || size != even(size))
    return converter_.to_picture(*frame_);
  auto picture = pool_.take(size);
  for (int plane = 0; plane < 3; ++plane) {
    const auto [width, height] = picture.plane_size(plane);
    const std::uint8_t* from = frame_->data[plane];
    int stride = frame_->linesize[plane];
    if (plane > 0 && halve_rows) {
      libyuv::InterpolatePlane(from, 2 * stride, from + stride, 2 * stride, picture.plane(plane),
                               picture.stride(plane), width, height, 128);
      from = picture.plane(plane);
      stride = picture.stride(plane);
    }
    even_row_.assign(static_cast<std::size_t>(width), plane == 0 ? 114 : 128);
    libyuv::InterpolatePlane(from, stride, even_row_.data(), 0, picture.plane(plane),
                             picture.stride(plane), width, height, plane == 0 ? 36 : 31);
  }
  return picture;
}

ByteView JpegDecoder::with_end_marker(ByteView jpeg) {
  // Zeros that fill a buffer would be decoded in place of missing data. The last few bytes of
  // real data may be zeros too.
  constexpr std::size_t kRealZeros = 4;
  const auto filled = as_text(jpeg).find_last_not_of('\0') + 1;
  const auto kept = jpeg.first(std::min(jpeg.size(), filled + kRealZeros));
  mended_.assign(kept.begin(), kept.end());
  mended_.push_back(0xFF);
  mended_.push_back(0xD9);
  return mended_;
}

}  // namespace pitlink
