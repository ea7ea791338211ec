#include "common/video/vaapi.h"

extern "C" {
#include <libavutil/hwcontext.h>
#include <libavutil/opt.h>
}

#include <libyuv/convert_from.h>

namespace pitlink {

void use_vaapi(AVCodecContext& codec) {
  // Without a name, libavutil would also look for an X server.
  av_check(av_hwdevice_ctx_create(&codec.hw_device_ctx, AV_HWDEVICE_TYPE_VAAPI,
                                  "/dev/dri/renderD128", nullptr, 0),
           "open VA-API on /dev/dri/renderD128");
  codec.hw_frames_ctx = av_hwframe_ctx_alloc(codec.hw_device_ctx);
  if (codec.hw_frames_ctx == nullptr) throw std::bad_alloc();
  auto& frames = *reinterpret_cast<AVHWFramesContext*>(codec.hw_frames_ctx->data);
  frames.format = codec.pix_fmt = AV_PIX_FMT_VAAPI;
  frames.sw_format = AV_PIX_FMT_NV12;
  frames.width = codec.width;
  frames.height = codec.height;
  av_check(av_hwframe_ctx_init(codec.hw_frames_ctx), "get pictures from VA-API");
  av_opt_set_int(codec.priv_data, "async_depth", 1, 0);
}

void upload_to_vaapi(const AVCodecContext& codec, const Picture& picture, AVFrame& uploaded) {
  av_check(av_hwframe_get_buffer(codec.hw_frames_ctx, &uploaded, 0), "get a picture from VA-API");
  const AvFrame mapped(av_frame_alloc());
  mapped->format = AV_PIX_FMT_NV12;
  av_check(av_hwframe_map(mapped.get(), &uploaded, AV_HWFRAME_MAP_WRITE | AV_HWFRAME_MAP_OVERWRITE),
           "give a picture to VA-API");
  libyuv::I420ToNV12(picture.plane(0), picture.stride(0), picture.plane(1), picture.stride(1),
                     picture.plane(2), picture.stride(2), mapped->data[0], mapped->linesize[0],
                     mapped->data[1], mapped->linesize[1], codec.width, codec.height);
}

}  // namespace pitlink
