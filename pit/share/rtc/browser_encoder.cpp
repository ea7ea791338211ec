#include "pit/share/rtc/browser_encoder.h"

extern "C" {
#include <libavutil/opt.h>
}

#include <cmath>

#include "pit/share/rtc/rtp.h"

namespace pitlink::pit {
namespace {

/// 3 Mbit/s at 720p, and 1.2 at 360p: twenty phones have to share one Wi-Fi.
std::int64_t bitrate_for(Size size) { return 600'000 + size.pixels() * 5 / 2; }

}  // namespace

void BrowserEncoder::open(Size size) {
  const bool h264 = encoding_ == Encoding::kH264;
  auto codec = make_codec(avcodec_find_encoder_by_name(h264 ? "libx264" : "libvpx"));
  describe_pictures(*codec, size, size);
  codec->time_base = {1, 30};
  codec->framerate = {30, 1};
  // Viewers ask for the key frames that they need.
  codec->gop_size = 3000;
  codec->thread_count = 1;
  codec->rc_max_rate = bitrate_for(size);
  codec->rc_buffer_size = static_cast<int>(codec->rc_max_rate / 4);
  const auto set = [&](const char* name, const char* value) {
    av_opt_set(codec->priv_data, name, value, 0);
  };
  if (h264) {
    set("preset", "ultrafast");
    set("tune", "zerolatency");
    set("profile", "baseline");
    set("crf", "22");
    set("forced-idr", "1");
    set("x264-params", "deblock=0,0");
  } else {
    codec->bit_rate = codec->rc_min_rate = codec->rc_max_rate;
    codec->qmin = 8;
    set("deadline", "realtime");
    set("cpu-used", "-12");
    set("lag-in-frames", "0");
  }
  av_check(avcodec_open2(codec.get(), nullptr, nullptr), "open the encoder for browsers");
  codec_ = std::move(codec);
}

MediaFramePtr BrowserEncoder::encode(const Picture& picture, bool key) {
  if (!codec_ || Size{codec_->width, codec_->height} != picture.size()) open(picture.size());
  // The encoder counts on 30 pictures a second. With fewer, each may take more.
  const double periods = std::clamp(30 * to_seconds(picture.captured - last_captured_), 0.5, 4.0);
  last_captured_ = picture.captured;
  periods_apart_ += (periods - periods_apart_) / 8;
  if (encoding_ == Encoding::kH264)
    codec_->rc_max_rate = bitrate_for(picture.size()) * std::lround(2 * periods_apart_) / 2;
  const AvFrame frame(av_frame_clone(picture.frame.get()));
  frame->pts = frames_++;
  frame->pict_type = key ? AV_PICTURE_TYPE_I : AV_PICTURE_TYPE_NONE;
  frame->sample_aspect_ratio = {1, 1};
  av_check(avcodec_send_frame(codec_.get(), frame.get()), "encode for browsers");
  if (avcodec_receive_packet(codec_.get(), packet_.get()) < 0) return nullptr;
  const auto data = view(*packet_);
  return std::make_shared<MediaFrame>(MediaFrame{
      .encoding = encoding_,
      .key = (packet_->flags & AV_PKT_FLAG_KEY) != 0,
      .rtp_time = video_rtp_time(picture.captured),
      .payloads = encoding_ == Encoding::kH264 ? h264_payloads(data) : vp8_payloads(data)});
}

}  // namespace pitlink::pit
