#include "car/camera/source.h"
#include "common/sys/clock.h"
#include "common/sys/error.h"
#include "common/sys/media_file.h"
#include "common/video/converter.h"

namespace pitlink::car {
namespace {

class FileSource : public Source {
 public:
  FileSource(std::string path, bool loop) : path_(std::move(path)), loop_(loop) {}

  std::optional<Picture> next(const std::stop_token& stop) override {
    const auto* frame = file_.next();
    if (frame == nullptr && info().modes.empty())
      fail("{} holds no picture that can be decoded", path_);
    if (frame == nullptr && loop_) {
      file_ = MediaFile(path_, AVMEDIA_TYPE_VIDEO);
      frame = file_.next();
      last_pts_ = AV_NOPTS_VALUE;
    }
    if (frame == nullptr) return std::nullopt;
    auto picture = converter_.to_picture(*frame);
    if (info().modes.empty()) {
      const CameraMode mode{picture.size(), file_.fps()};
      set_info({path_, mode, {mode}});
      due_ = now();
    } else {
      // A machine that cannot keep up plays slower, rather than ever further behind the clock.
      due_ = std::max(due_ + gap_before(*frame), now() - 500ms);
    }
    last_pts_ = frame->best_effort_timestamp;
    picture.captured = due_;
    return sleep_until(due_, stop) ? std::optional(picture) : std::nullopt;
  }

 private:
  [[nodiscard]] Duration gap_before(const AVFrame& frame) const {
    const auto pts = frame.best_effort_timestamp;
    if (pts == AV_NOPTS_VALUE || last_pts_ == AV_NOPTS_VALUE || pts <= last_pts_)
      return from_seconds(1 / info().mode.fps);
    return from_seconds(std::min(
        (static_cast<double>(pts) - static_cast<double>(last_pts_)) * av_q2d(file_.time_base()),
        10.0));
  }

  std::string path_;
  bool loop_;
  MediaFile file_{path_, AVMEDIA_TYPE_VIDEO};
  Converter converter_;
  Time due_;
  std::int64_t last_pts_ = AV_NOPTS_VALUE;
};

}  // namespace

std::unique_ptr<Source> open_video_file(const std::string& path, bool loop) {
  return std::make_unique<FileSource>(path, loop);
}

}  // namespace pitlink::car
