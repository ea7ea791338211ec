#include <cmath>

#include "car/camera/fields.h"
#include "car/camera/source.h"
#include "common/sys/clock.h"
#include "common/sys/error.h"
#include "common/sys/media_file.h"
#include "common/sys/progress.h"
#include "common/video/converter.h"

namespace pitlink::car {
namespace {

/// The nearest quarter turn. The matrix takes a point (p, q) to (ap + cq, bp + dq), with q
/// downwards.
Mounting mounting_for(const DisplayMatrix& matrix) {
  const double a = matrix[0];
  const double b = matrix[1];
  const double c = matrix[3];
  const double d = matrix[4];
  const bool mirror = a * d - b * c < 0;
  // Our mirror comes after the rotation, so it is undone first.
  const auto quarters = std::lround(std::atan2(b, mirror ? -a : a) / M_PI_2);
  return {.rotation = static_cast<int>((quarters + 4) % 4 * 90), .mirror = mirror};
}

class FileSource : public Source {
 public:
  FileSource(std::string path, bool loop, Fields fields)
      : path_(std::move(path)), loop_(loop), fields_(fields) {}

  std::optional<Picture> next(const std::stop_token& stop) override {
    const auto* frame = file_.next();
    if (frame == nullptr && info().modes.empty())
      fail("{} holds no picture that can be decoded", path_);
    if (frame == nullptr && loop_) {
      file_ = MediaFile(path_, AVMEDIA_TYPE_VIDEO);
      frame = file_.next();
      if (frame == nullptr) fail("{} holds no picture that can be decoded", path_);
      last_pts_ = AV_NOPTS_VALUE;
    }
    if (frame == nullptr) return std::nullopt;
    auto picture = as_shown(*frame);
    // A machine that cannot keep up plays slower, rather than ever further behind the clock.
    due_ = info().modes.empty() ? now() : std::max(due_ + gap_before(*frame), now() - 500ms);
    const CameraMode mode{picture.size(), file_.fps()};
    if (mode != info().mode) set_info({path_, mode, {mode}});
    last_pts_ = frame->best_effort_timestamp;
    last_length_ = length_of(*frame);
    picture.captured = due_;
    // One picture may stand for longer than the watchdog waits.
    while (now() + 500ms < due_ && sleep_for(500ms, stop)) renew_progress();
    return sleep_until(due_, stop) ? std::optional(picture) : std::nullopt;
  }

 private:
  [[nodiscard]] Picture as_shown(const AVFrame& frame) {
    auto picture = converter_.to_picture(frame);
    if (is_interlaced(frame)) picture = without_combs(picture, fields_, pool_);
    uprighter_.set_mounting(mounting_for(file_.display_matrix()));
    return uprighter_.upright(picture);
  }

  [[nodiscard]] double seconds_in(double ticks) const { return ticks * av_q2d(file_.time_base()); }

  [[nodiscard]] Duration length_of(const AVFrame& frame) const {
    const double seconds = seconds_in(static_cast<double>(duration_of(frame)));
    return from_seconds(seconds >= 0.001 && seconds <= 10 ? seconds : 1 / file_.fps());
  }

  [[nodiscard]] Duration gap_before(const AVFrame& frame) const {
    const auto pts = frame.best_effort_timestamp;
    if (pts == AV_NOPTS_VALUE || last_pts_ == AV_NOPTS_VALUE || pts <= last_pts_)
      return last_length_;
    const double seconds = seconds_in(static_cast<double>(pts) - static_cast<double>(last_pts_));
    // Where recordings were joined, the times jump, and a player goes straight on.
    const double longest = file_.times_may_jump() ? 10 : 3600;
    return seconds > longest ? last_length_ : from_seconds(seconds);
  }

  std::string path_;
  bool loop_;
  Fields fields_;
  MediaFile file_{path_, AVMEDIA_TYPE_VIDEO};
  Converter converter_;
  PicturePool pool_;
  Uprighter uprighter_{Mounting()};
  Time due_;
  std::int64_t last_pts_ = AV_NOPTS_VALUE;
  Duration last_length_{};
};

}  // namespace

std::unique_ptr<Source> open_video_file(const std::string& path, bool loop, Fields fields) {
  return std::make_unique<FileSource>(path, loop, fields);
}

}  // namespace pitlink::car
