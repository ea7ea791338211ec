#include "common/video/video_encoder.h"

extern "C" {
#include <libavutil/opt.h>
}

#include "common/sys/clock.h"

namespace pitlink {
namespace {

constexpr int kWorthSlicing = 640 * 360;

int run_slices(AVCodecContext* codec, int (*slice)(AVCodecContext*, void*), void* arguments,
               int* results, int count, int argument_size) {
  const auto job = [&](std::ptrdiff_t index) {
    const int result = slice(codec, static_cast<char*>(arguments) + index * argument_size);
    if (results != nullptr) results[index] = result;
  };
  static_cast<SliceThreads*>(codec->opaque)->run(count, std::ref(job));
  return 0;
}

}  // namespace

CodedPicture VideoEncoder::encode(const Picture& picture, int quantizer, bool key) {
  const auto started = now();
  // The format spends a bit on each second between two frames, and refuses an hour.
  const bool long_gap = whole_ms(picture.captured - origin_) - last_ms_ > 60'000;
  if (!codec_ || picture.size() != size_ || picture.shape != shape_ || long_gap) open(picture);

  av_frame_unref(frame_.get());
  av_check(av_frame_ref(frame_.get(), picture.frame.get()), "hold a picture");
  frame_->pts = last_ms_ = std::max(whole_ms(picture.captured - origin_), last_ms_ + 1);
  frame_->quality = quantizer * FF_QP2LAMBDA;
  frame_->pict_type = key ? AV_PICTURE_TYPE_I : AV_PICTURE_TYPE_NONE;
  int result = avcodec_send_frame(codec_.get(), frame_.get());
  if (result >= 0) result = avcodec_receive_packet(codec_.get(), packet_.get());
  av_frame_unref(frame_.get());
  if (result < 0) codec_.reset();
  av_check(result, "encode a picture");
  return {.key = (packet_->flags & AV_PKT_FLAG_KEY) != 0,
          .captured = picture.captured,
          .capture_delay = started - picture.captured,
          .encode_delay = now() - started,
          .size = size_,
          .shape = shape_,
          .data = view(*packet_)};
}

void VideoEncoder::open(const Picture& picture) {
  codec_.reset();
  auto codec = make_codec(avcodec_find_encoder(AV_CODEC_ID_MPEG4));
  size_ = picture.size();
  shape_ = picture.shape;
  origin_ = picture.captured;
  last_ms_ = -1;
  describe_pictures(*codec, size_, shape_);
  codec->time_base = kMilliseconds;
  codec->gop_size = 600;
  codec->max_b_frames = 0;
  codec->thread_count = 1;
  if (cores_ == Cores::kAll && size_.pixels() >= kWorthSlicing) {
    if (!threads_) threads_ = std::make_unique<SliceThreads>();
    codec->slices = std::min(threads_->size(), size_.height / 16);
    codec->opaque = threads_.get();
    codec->execute = run_slices;
  }
  codec->flags |= AV_CODEC_FLAG_QSCALE;
  // The motion search keeps its defaults. Without it a frame takes 44% less time and is 6 dB worse;
  // a shorter range or whole pixels save nothing, and cost up to 2 dB.
  // On road footage this gains 0.15 dB for nothing. Judging blocks by their squared error would
  // gain 0.4 dB more, for a seventh more time.
  av_opt_set_int(codec->priv_data, "intra_penalty", 200, 0);
  // Half the usual price on a motion vector's bits gains another 0.1 dB, for 1% more time.
  av_opt_set_int(codec->priv_data, "mepc", 128, 0);
  // A key frame that nobody planned for would stall a weak link.
  av_opt_set_int(codec->priv_data, "sc_threshold", 1'000'000'000, 0);
  av_check(avcodec_open2(codec.get(), nullptr, nullptr), "open the MPEG-4 encoder");
  codec_ = std::move(codec);
}

}  // namespace pitlink
