// The Raspberry Pi 4's H.264 encoder, as its driver bcm2835-codec shows it, with x264 inside:
// multi-planar, rows padded to 64 bytes and to 16 lines, a bitrate in steps of 25 kbit/s that can
// change at any time, and frames that come a moment later. As on older kernels, the headers come in
// a buffer of their own, and only once.
//
//   kind=encoder
//   ignores_key=1     takes the request for a key frame, and does nothing
//   hangs_after=N     frames
//   takes_ms=N        for each frame
//   widest=N
extern "C" {
#include <libavcodec/avcodec.h>
#include <libavutil/opt.h>
}

#include <algorithm>
#include <array>
#include <cerrno>
#include <chrono>
#include <deque>
#include <thread>
#include <utility>
#include <vector>

#include "device.h"

namespace standin {
namespace {

class Encoder : public Device {
 public:
  Encoder(Settings settings, int timer) : settings_(std::move(settings)), timer_(timer) {}
  Encoder(const Encoder&) = delete;
  Encoder& operator=(const Encoder&) = delete;
  ~Encoder() override {
    avcodec_free_context(&codec_);
    av_frame_free(&picture_);
    av_packet_free(&packet_);
  }

  int request(std::uint32_t number, void* argument) override {
    switch (number) {
      case VIDIOC_QUERYCAP:
        *static_cast<v4l2_capability*>(argument) = {.capabilities = V4L2_CAP_VIDEO_M2M_MPLANE};
        return 0;
      case VIDIOC_ENUM_FMT: return list(*static_cast<v4l2_fmtdesc*>(argument));
      case VIDIOC_S_FMT: return set_format(*static_cast<v4l2_format*>(argument));
      case VIDIOC_S_SELECTION: return crop(static_cast<v4l2_selection*>(argument)->r);
      case VIDIOC_S_PARM: return set_rate(*static_cast<v4l2_streamparm*>(argument));
      case VIDIOC_S_CTRL: return set_control(*static_cast<v4l2_control*>(argument));
      case VIDIOC_REQBUFS: return allocate(*static_cast<v4l2_requestbuffers*>(argument));
      case VIDIOC_QUERYBUF: return describe(*static_cast<v4l2_buffer*>(argument));
      case VIDIOC_QBUF: return put(*static_cast<v4l2_buffer*>(argument));
      case VIDIOC_DQBUF: return take(*static_cast<v4l2_buffer*>(argument));
      case VIDIOC_STREAMON: return codec_ != nullptr ? 0 : start();
      case VIDIOC_STREAMOFF: return 0;
      default: return ENOTTY;
    }
  }

  [[nodiscard]] void* memory_at(std::int64_t offset) override {
    const auto place = static_cast<std::size_t>(offset);
    return queues_.at(place % 2).buffers.at(place / 2).data();
  }

 private:
  using Data = std::vector<std::uint8_t>;
  struct Queue {
    std::uint32_t length = 0;
    std::vector<Data> buffers;
    std::deque<std::uint32_t> held;
  };

  static bool is_raw(std::uint32_t type) { return type == V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE; }
  Queue& queue_for(std::uint32_t type) { return queues_.at(is_raw(type) ? 0 : 1); }

  static int list(v4l2_fmtdesc& format) {
    format.pixelformat = is_raw(format.type) ? V4L2_PIX_FMT_YUV420 : V4L2_PIX_FMT_H264;
    return format.index == 0 ? 0 : EINVAL;
  }

  int set_format(v4l2_format& format) {
    auto& fields = format.fmt.pix_mp;
    if (is_raw(format.type)) {
      fields.width =
          std::min(fields.width, static_cast<std::uint32_t>(settings_.number("widest", 1920)));
      width_ = static_cast<int>(fields.width);
      fields.height = (fields.height + 15) / 16 * 16;
      fields.plane_fmt[0].bytesperline = (fields.width + 63) / 64 * 64;
      fields.plane_fmt[0].sizeimage = fields.plane_fmt[0].bytesperline * fields.height * 3 / 2;
      height_ = rows_ = static_cast<int>(fields.height);
      stride_ = static_cast<int>(fields.plane_fmt[0].bytesperline);
    }
    queue_for(format.type).length = fields.plane_fmt[0].sizeimage;
    return 0;
  }

  int crop(v4l2_rect& area) {
    area.width = width_ = std::min(static_cast<int>(area.width), width_);
    area.height = height_ = std::min(static_cast<int>(area.height), rows_);
    return 0;
  }

  int set_rate(const v4l2_streamparm& rate) {
    const auto period = rate.parm.output.timeperframe;
    period_ = {static_cast<int>(period.numerator), static_cast<int>(period.denominator)};
    return is_raw(rate.type) ? 0 : EINVAL;
  }

  int set_control(const v4l2_control& control) {
    if (control.id == V4L2_CID_MPEG_VIDEO_FORCE_KEY_FRAME) {
      key_ = settings_.number("ignores_key") == 0;
    } else if (control.id == V4L2_CID_MPEG_VIDEO_BITRATE) {
      bitrate_ = std::clamp((control.value + 12'500) / 25'000, 1, 1000) * 25'000;
      settings_.note("bitrate " + std::to_string(bitrate_));
    } else {
      return EINVAL;
    }
    return 0;
  }

  int allocate(const v4l2_requestbuffers& request) {
    auto& queue = queue_for(request.type);
    queue.buffers.assign(request.count, Data(queue.length));
    return 0;
  }

  int describe(v4l2_buffer& buffer) {
    buffer.m.planes->length = queue_for(buffer.type).length;
    buffer.m.planes->m.mem_offset = 2 * buffer.index + (is_raw(buffer.type) ? 0 : 1);
    return 0;
  }

  int start() {
    settings_.note("start");
    codec_ = avcodec_alloc_context3(avcodec_find_encoder_by_name("libx264"));
    codec_->width = width_;
    codec_->height = height_;
    codec_->pix_fmt = AV_PIX_FMT_YUV420P;
    codec_->time_base = period_;
    codec_->gop_size = 600;
    codec_->thread_count = 1;
    codec_->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
    codec_->bit_rate = codec_->rc_max_rate = codec_->rc_buffer_size = bitrate_;
    av_opt_set(codec_->priv_data, "preset", "ultrafast", 0);
    av_opt_set(codec_->priv_data, "tune", "zerolatency", 0);
    av_opt_set(codec_->priv_data, "forced-idr", "1", 0);
    if (avcodec_open2(codec_, nullptr, nullptr) < 0) return EINVAL;
    finished_.emplace_back(codec_->extradata, codec_->extradata + codec_->extradata_size);
    return 0;
  }

  int put(const v4l2_buffer& buffer) {
    auto& queue = queue_for(buffer.type);
    if (std::ranges::count(queue.held, buffer.index) > 0) return EINVAL;
    queue.held.push_back(buffer.index);
    if (!is_raw(buffer.type)) return 0;
    // The firmware takes an empty picture for the end of the stream.
    if (codec_ == nullptr || buffer.m.planes->bytesused != queue.length) return EINVAL;
    if (static_cast<double>(count_) < settings_.number("hangs_after", 1e9))
      encode(queue.buffers.at(buffer.index));
    return 0;
  }

  void encode(Data& raw) {
    std::this_thread::sleep_for(
        std::chrono::duration<double, std::milli>(settings_.number("takes_ms", 0)));
    const std::ptrdiff_t luma = std::ptrdiff_t{stride_} * rows_;
    picture_->format = AV_PIX_FMT_YUV420P;
    picture_->width = width_;
    picture_->height = height_;
    std::ranges::copy(std::array{raw.data(), raw.data() + luma, raw.data() + luma * 5 / 4},
                      std::begin(picture_->data));
    std::ranges::copy(std::array{stride_, stride_ / 2, stride_ / 2},
                      std::begin(picture_->linesize));
    picture_->pts = count_++;
    picture_->pict_type = std::exchange(key_, false) ? AV_PICTURE_TYPE_I : AV_PICTURE_TYPE_NONE;
    codec_->bit_rate = codec_->rc_max_rate = codec_->rc_buffer_size = bitrate_;
    if (avcodec_send_frame(codec_, picture_) >= 0 && avcodec_receive_packet(codec_, packet_) >= 0)
      finished_.emplace_back(packet_->data, packet_->data + packet_->size);
    busy_ = true;
    start_timer(timer_, 0.003, 0);
  }

  int take(v4l2_buffer& buffer) {
    auto& queue = queue_for(buffer.type);
    if (take_tick(timer_)) busy_ = false;
    if (busy_ || queue.held.empty() || (!is_raw(buffer.type) && finished_.empty())) return EAGAIN;
    buffer.index = queue.held.front();
    queue.held.pop_front();
    if (is_raw(buffer.type)) return 0;
    std::ranges::copy(finished_.front(), queue.buffers.at(buffer.index).begin());
    buffer.m.planes->bytesused = static_cast<std::uint32_t>(finished_.front().size());
    finished_.pop_front();
    return 0;
  }

  Settings settings_;
  int timer_;
  std::array<Queue, 2> queues_;
  int width_ = 0;
  int height_ = 0;
  int rows_ = 0;
  int stride_ = 0;
  AVRational period_{1, 30};
  int bitrate_ = 10'000'000;
  bool key_ = false;
  bool busy_ = false;
  std::int64_t count_ = 0;
  AVCodecContext* codec_ = nullptr;
  AVFrame* picture_ = av_frame_alloc();
  AVPacket* packet_ = av_packet_alloc();
  std::deque<Data> finished_;
};

}  // namespace

std::unique_ptr<Device> make_encoder(Settings settings, int timer) {
  return std::make_unique<Encoder>(std::move(settings), timer);
}

}  // namespace standin
