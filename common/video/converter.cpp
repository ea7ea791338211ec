#include "common/video/converter.h"

extern "C" {
#include <libavutil/opt.h>
#include <libswscale/swscale.h>
}

#include <algorithm>

#include "common/sys/error.h"
#include "common/sys/libav.h"

namespace pitlink {
namespace {

int sws_matrix_for(AVColorSpace space) {
  switch (space) {
    case AVCOL_SPC_BT709: return SWS_CS_ITU709;
    case AVCOL_SPC_BT2020_NCL:
    case AVCOL_SPC_BT2020_CL: return SWS_CS_BT2020;
    case AVCOL_SPC_SMPTE240M: return SWS_CS_SMPTE240M;
    default: return SWS_CS_ITU601;
  }
}

}  // namespace

Size shape_for(Size size, Size pixel) {
  if (pixel.width <= 0 || pixel.height <= 0) return size;
  const auto width = std::max<std::int64_t>(av_rescale(size.width, pixel.width, pixel.height), 1);
  if (width <= kMaxPictureSide) return {static_cast<int>(width), size.height};
  return {kMaxPictureSide,
          std::max(static_cast<int>(av_rescale(size.height, kMaxPictureSide, width)), 1)};
}

Picture Converter::to_picture(const AVFrame& frame) {
  const Job job{.size = {frame.width, frame.height},
                .format = frame.format,
                .matrix = sws_matrix_for(frame.colorspace),
                .from_full_range = frame.color_range == AVCOL_RANGE_JPEG};
  if (job.size.empty() || !Size{kMaxPictureSide, kMaxPictureSide}.covers(job.size)) {
    fail("cannot use pictures of {}x{}: each side may be {} at most", frame.width, frame.height,
         kMaxPictureSide);
  }
  const bool ready =
      job.format == AV_PIX_FMT_YUV420P && job.matrix == SWS_CS_ITU601 && !job.from_full_range;
  auto picture =
      ready ? Picture{AvFrame(av_frame_clone(&frame)), {}, job.size} : convert(frame, job);
  picture.shape =
      shape_for(job.size, {frame.sample_aspect_ratio.num, frame.sample_aspect_ratio.den});
  return picture;
}

Picture Converter::to_full_range(const Picture& picture) {
  return convert(*picture.frame, {picture.size(), AV_PIX_FMT_YUV420P, SWS_CS_ITU601, false, true});
}

Picture Converter::convert(const AVFrame& frame, const Job& job) {
  if (job != job_) {
    job_ = {};
    context_.reset(sws_alloc_context(), sws_freeContext);
    // The ranges must be known before the context is set up, or it settles on a plain copy.
    for (const auto& [name, value] : {std::pair{"srcw", frame.width},
                                      {"srch", frame.height},
                                      {"dstw", frame.width},
                                      {"dsth", frame.height},
                                      {"src_format", frame.format},
                                      {"dst_format", AV_PIX_FMT_YUV420P},
                                      {"src_range", job.from_full_range},
                                      {"dst_range", job.to_full_range},
                                      {"sws_flags", SWS_BILINEAR}}) {
      av_opt_set_int(context_.get(), name, value, 0);
    }
    av_check(sws_init_context(context_.get(), nullptr, nullptr), "convert this pixel format");
    constexpr int kUnchanged = 1 << 16;
    sws_setColorspaceDetails(context_.get(), sws_getCoefficients(job.matrix),
                             job.from_full_range ? 1 : 0, sws_getCoefficients(SWS_CS_ITU601),
                             job.to_full_range ? 1 : 0, 0, kUnchanged, kUnchanged);
    job_ = job;
  }
  auto picture = pool_.take(job.size);
  av_check(sws_scale(context_.get(), frame.data, frame.linesize, 0, frame.height,
                     picture.frame->data, picture.frame->linesize),
           "convert a picture");
  return picture;
}

}  // namespace pitlink
