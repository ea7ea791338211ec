// A USB webcam with MJPEG or H.264, which repeats its frames. Without one, it streams and gives
// nothing, as an image processor does.
//
//   frame=FILE        or a folder of them
//   width=320 height=240 h264=1
//   rates=30,15       that it lists, and rounds to
//   real_fps=N        whatever it says
//   back_ms=N back_from=FRAME back_every=N    its stamps lie this far back
//   driver=NAME abilities=BITS whole_abilities=BITS    more V4L2_CAP_, of the node and the device
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <cmath>
#include <deque>
#include <filesystem>
#include <fstream>
#include <set>
#include <sstream>
#include <vector>

#include "device.h"

namespace standin {
namespace {

class Webcam : public Device {
 public:
  Webcam(Settings settings, int timer) : settings_(std::move(settings)), timer_(timer) {
    std::istringstream rates(settings_.text("rates", "30"));
    for (std::string rate; std::getline(rates, rate, ',');) rates_.push_back(std::stod(rate));
    fps_ = rates_.front();
    const std::filesystem::path named = settings_.text("frame");
    std::set paths{named};
    if (is_directory(named)) paths = {std::filesystem::directory_iterator(named), {}};
    for (const auto& path : paths) {
      std::ifstream file(path, std::ios::binary);
      const auto& frame = frames_.emplace_back(std::istreambuf_iterator<char>(file),
                                               std::istreambuf_iterator<char>());
      length_ = std::max(length_, static_cast<std::uint32_t>(frame.size() + 1));
    }
  }

  int request(std::uint32_t number, void* argument) override {
    if (access(settings_.path.c_str(), F_OK) != 0) return ENODEV;
    auto* buffer = static_cast<v4l2_buffer*>(argument);
    switch (number) {
      case VIDIOC_QUERYCAP: return describe(*static_cast<v4l2_capability*>(argument));
      case VIDIOC_ENUM_FMT: return list(*static_cast<v4l2_fmtdesc*>(argument));
      case VIDIOC_ENUM_FRAMESIZES: return list(*static_cast<v4l2_frmsizeenum*>(argument));
      case VIDIOC_ENUM_FRAMEINTERVALS: return list(*static_cast<v4l2_frmivalenum*>(argument));
      case VIDIOC_S_FMT:
        static_cast<v4l2_format*>(argument)->fmt.pix = {width_,          height_, pixels_,
                                                        V4L2_FIELD_NONE, 0,       length_};
        return 0;
      case VIDIOC_S_PARM:
        return set_rate(static_cast<v4l2_streamparm*>(argument)->parm.capture.timeperframe);
      case VIDIOC_QUERYBUF: buffer->length = length_; return 0;
      case VIDIOC_QBUF: queued_.push_back(buffer->index); return 0;
      case VIDIOC_DQBUF: return deliver(*buffer);
      case VIDIOC_STREAMON:
        settings_.note("start");
        if (length_ > 1) start_timer(timer_, 0.03, 1 / settings_.number("real_fps", fps_));
        return 0;
      case VIDIOC_REQBUFS:
      case VIDIOC_STREAMOFF: return 0;
      default: return ENOTTY;
    }
  }

  [[nodiscard]] void* memory_at(std::int64_t /*offset*/) override {
    return buffers_.emplace_back(length_, '\0').data();
  }

 private:
  [[nodiscard]] std::uint32_t whole(const char* name, double usual = 0) const {
    return static_cast<std::uint32_t>(settings_.number(name, usual));
  }
  static v4l2_fract interval_of(double fps) {
    return {1000, static_cast<std::uint32_t>(fps * 1000)};
  }

  int describe(v4l2_capability& facts) const {
    facts = {};
    std::ranges::copy(settings_.text("driver", "uvcvideo"), std::begin(facts.driver));
    std::ranges::copy(settings_.path.substr(settings_.path.rfind('/')), std::begin(facts.bus_info));
    facts.device_caps = V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_STREAMING | whole("abilities");
    facts.capabilities = facts.device_caps | V4L2_CAP_DEVICE_CAPS | whole("whole_abilities");
    return 0;
  }

  int list(v4l2_fmtdesc& format) const {
    format.pixelformat = pixels_;
    return format.index == 0 ? 0 : EINVAL;
  }
  int list(v4l2_frmsizeenum& size) const {
    size.type = V4L2_FRMSIZE_TYPE_DISCRETE;
    size.discrete = {width_, height_};
    return size.index == 0 ? 0 : EINVAL;
  }
  int list(v4l2_frmivalenum& interval) const {
    if (interval.index >= rates_.size()) return EINVAL;
    interval.type = V4L2_FRMIVAL_TYPE_DISCRETE;
    interval.discrete = interval_of(rates_[interval.index]);
    return 0;
  }

  int set_rate(v4l2_fract& interval) {
    const double asked = static_cast<double>(interval.denominator) / interval.numerator;
    fps_ = std::ranges::min(rates_, {}, [&](double rate) { return std::abs(rate - asked); });
    interval = interval_of(fps_);
    return 0;
  }

  int deliver(v4l2_buffer& buffer) {
    if (!take_tick(timer_) || queued_.empty()) return EAGAIN;
    using std::chrono::microseconds;
    auto stamp = duration_cast<microseconds>(std::chrono::steady_clock::now().time_since_epoch());
    if (sequence_ >= whole("back_from") && sequence_ % whole("back_every", 1) == 0)
      stamp -= std::chrono::milliseconds(whole("back_ms"));
    buffer.timestamp = {static_cast<time_t>(stamp.count() / 1'000'000),
                        static_cast<suseconds_t>(stamp.count() % 1'000'000)};
    buffer.flags = V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC;
    buffer.index = queued_.front();
    const auto& frame = frames_[sequence_ % frames_.size()];
    std::ranges::copy(frame, buffers_.at(buffer.index).begin());
    buffer.bytesused = static_cast<std::uint32_t>(frame.size());
    buffer.sequence = sequence_++;
    queued_.pop_front();
    return 0;
  }

  Settings settings_;
  int timer_;
  std::uint32_t width_ = whole("width", 320);
  std::uint32_t height_ = whole("height", 240);
  std::vector<double> rates_;
  double fps_ = 0;
  std::uint32_t pixels_ = whole("h264") != 0 ? V4L2_PIX_FMT_H264 : V4L2_PIX_FMT_MJPEG;
  std::vector<std::string> frames_;
  std::uint32_t length_ = 0;
  std::deque<std::string> buffers_;
  std::deque<std::uint32_t> queued_;
  std::uint32_t sequence_ = 0;
};

}  // namespace

std::unique_ptr<Device> make_webcam(Settings settings, int timer) {
  return std::make_unique<Webcam>(std::move(settings), timer);
}

}  // namespace standin
