#include "car/camera/camera.h"

#include <unistd.h>

#include "common/sys/clock.h"
#include "common/sys/error.h"

namespace pitlink::car {

using enum Health::State;

Camera::Camera(const Config& config, Sink sink)
    : source_(config.camera.source),
      only_format_(config.camera.format),
      loop_(config.loop),
      sink_(std::move(sink)),
      wishes_({.configured = {config.camera.size, config.camera.fps},
               .recording = !config.record.folder.empty()}) {
  if (source_ == "none") return;
  health_.set(kStarting);
  thread_ = start_worker("camera", std::bind_front(&Camera::run, this), &health_);
}

void Camera::ask_for(CameraMode mode) {
  wishes_.with([&](ModeWishes& wishes) {
    // Each change of mode is a gap in the recording, so the camera never changes back.
    if (wishes.recording) {
      mode = {{std::max(mode.size.width, wishes.asked.size.width),
               std::max(mode.size.height, wishes.asked.size.height)},
              std::max(mode.fps, wishes.asked.fps)};
    }
    if (mode != refused_.get()) wishes.asked = mode;
  });
}

double Camera::measured_fps() const {
  const double usual = seconds_per_frame_;
  return usual > 0 && to_seconds(now() - last_picture_.load()) < 1 + 2 * usual ? 1 / usual : 0;
}

void Camera::run(const std::stop_token& stop) {
  try {
    while (stream(stop)) {
    }
  } catch (const std::runtime_error& error) {
    // USB may lack the bandwidth for a mode that the camera lists. The configured one must go on.
    if (std::exchange(trying_wish_, false))
      wishes_.with([&](ModeWishes& wishes) { refused_.set(std::exchange(wishes.asked, {})); });
    // Standard input cannot be opened again, and a retry would only hide the reason.
    if (source_ != "-") throw;
    return health_.set(kFailed, error.what());
  }
  if (!stop.stop_requested())
    health_.set(kOff, (source_ == "-" ? "standard input" : source_) + " has ended");
}

std::unique_ptr<Source> Camera::open(const ModeChoice& choose) {
  if (source_ == "demo") return open_demo(choose);
  if (source_ == "-") return open_y4m_stream(STDIN_FILENO);
  if (fs::is_fifo(source_)) {
    fifo_ = Descriptor(::open(source_.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC));
    if (!fifo_) fail("cannot open {}: {}", source_, reason());
    return open_y4m_stream(fifo_.get());
  }
  if (fs::is_regular_file(source_)) return open_video_file(source_, loop_);
  return open_v4l2(source_, only_format_, identity_, choose);
}

bool Camera::stream(const std::stop_token& stop) {
  auto wishes = wishes_.get();
  std::optional<CameraMode> chosen;
  const auto source = open([&](const auto& modes) {
    chosen = choose_mode(modes, wishes);
    trying_wish_ = chosen != choose_mode(modes, {wishes.configured});
    return *chosen;
  });
  for (bool first = true; const auto picture = source->next(stop); first = false) {
    const auto& info = source->info();
    if (first) {
      trying_wish_ = false;
      info_.set(info);
      health_.set(kOk, fmt::format("{}, {} at {:.4g} fps", info.description,
                                   to_string(info.mode.size), info.mode.fps));
    }
    count(picture->captured);
    dropped_ += source->take_dropped();
    sink_(*picture, info.mode.fps);
    const auto before = std::exchange(wishes, wishes_.get());
    if (chosen && wishes != before && choose_mode(info.modes, wishes) != chosen) return true;
  }
  return false;
}

void Camera::count(Time captured) {
  const double gap = to_seconds(captured - last_picture_.exchange(captured));
  const double usual = seconds_per_frame_;
  if (gap < 10)
    seconds_per_frame_ = usual == 0 ? gap : usual + (gap - usual) * std::clamp(gap, 0.03, 1.0);
}

}  // namespace pitlink::car
