#include "common/video/jpeg_decoder.h"

#include <turbojpeg.h>

#include <algorithm>
#include <array>

namespace pitlink {
namespace {

// In the order of TJSAMP.
constexpr std::array kLayouts{AV_PIX_FMT_YUV444P, AV_PIX_FMT_YUV422P, AV_PIX_FMT_YUV420P,
                              AV_PIX_FMT_GRAY8,   AV_PIX_FMT_YUV440P, AV_PIX_FMT_YUV411P};
constexpr std::array kHarmless{"extraneous bytes", "JFIF revision", "Invalid SOS parameters"};

}  // namespace

JpegDecoder::JpegDecoder() : decompressor_(tjInitDecompress(), tjDestroy) {}

std::optional<Picture> JpegDecoder::decode(ByteView jpeg) {
  // A frame that is cut short draws only a warning too, and would show a grey lower half.
  if (as_text(jpeg).rfind("\xFF\xD9") == std::string_view::npos) return std::nullopt;
  const auto failed = [this](int result) {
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
  return converter_.to_picture(*frame_);
}

}  // namespace pitlink
