#include "car/camera/camera.h"

#include <unistd.h>

#include "common/sys/clock.h"
#include "common/sys/error.h"
#include "common/sys/progress.h"

namespace pitlink::car {

using enum Health::State;

Camera::Camera(const Config& config, int number, CameraFinder& finder, ControlMemory& memory,
               Sink sink)
    : number_(number),
      config_(config.cameras.at(number - 1)),
      finder_(finder),
      desk_(memory),
      loop_(config.loop),
      sink_(std::move(sink)),
      wishes_(
          {.configured = {config_.size, config_.fps}, .recording = !config.record.folder.empty()}),
      health_(config.camera_count > 1 ? fmt::format("camera {}", number) : "camera") {
  if (config_.source == "none") return;
  health_.set(kStarting);
  thread_ = start_worker("camera", std::bind_front(&Camera::run, this), &health_);
}

void Camera::ask_for(CameraMode mode) {
  mode.size = config_.mounting.turned(mode.size);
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
    // A node that stays open keeps its number, and the camera would come back under another.
    device_.reset();
    if (dynamic_cast<const NoBandwidth*>(&error) != nullptr) config_.prefer_compressed = true;
    // USB may lack the bandwidth for a mode that the camera lists. The configured one must go on.
    if (std::exchange(trying_wish_, false))
      wishes_.with([&](ModeWishes& wishes) { refused_.set(std::exchange(wishes.asked, {})); });
    // Standard input cannot be opened again, and a retry would only hide the reason.
    if (config_.source != "-") throw;
    return health_.set(kFailed, error.what());
  }
  if (!stop.stop_requested())
    health_.set(kOff, (config_.source == "-" ? "standard input" : config_.source) + " has ended");
}

std::unique_ptr<Source> Camera::open(const ModeChoice& choose) {
  if (config_.source == "demo") return open_demo(choose);
  if (config_.source == "-") return open_y4m_stream(STDIN_FILENO);
  if (fs::is_fifo(config_.source)) {
    fifo_ = Descriptor(::open(config_.source.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC));
    if (!fifo_) fail("cannot open {}: {}", config_.source, reason());
    return open_y4m_stream(fifo_.get());
  }
  if (fs::is_regular_file(config_.source)) return open_video_file(config_.source, loop_);
  device_ = finder_.open(number_ - 1);
  auto source = open_v4l2(*device_, config_, choose);
  desk_.restore(*device_);
  return source;
}

bool Camera::stream(const std::stop_token& stop) {
  device_.reset();
  auto wishes = wishes_.get();
  std::optional<CameraMode> chosen;
  const auto source = open([&](const auto& modes) {
    chosen = choose_mode(modes, wishes);
    trying_wish_ = chosen != delivered_ && chosen != choose_mode(modes, {wishes.configured});
    return *chosen;
  });
  // The first pictures prove the camera, and the last ones let the encoders see the stop.
  constexpr int kSparePictures = 5;
  source->set_demand([this, spare = kSparePictures]() mutable {
    spare = sink_.wants(number_) ? kSparePictures : std::max(spare - 1, 0);
    return spare > 0;
  });
  for (bool first = true; const auto picture = source->next(stop); first = false) {
    const auto& info = source->info();
    if (first) {
      if (device_) finder_.confirm(number_ - 1);
      delivered_ = chosen;
      announce(info);
    }
    note_progress();
    count(picture->captured);
    dropped_ += source->take_dropped();
    if (picture->frame) sink_.take({uprighter_.upright(*picture), info.mode.fps, number_});
    if (device_) desk_.apply_changes(*device_);
    const auto before = std::exchange(wishes, wishes_.get());
    if (chosen && wishes != before && choose_mode(info.modes, wishes) != chosen) return true;
  }
  return false;
}

void Camera::announce(CameraInfo info) {
  trying_wish_ = false;
  info.mode.size = config_.mounting.turned(info.mode.size);
  for (auto& mode : info.modes) mode.size = config_.mounting.turned(mode.size);
  info_.set(info);
  health_.set(kOk, fmt::format("{}, {} at {:.4g} fps", info.description, to_string(info.mode.size),
                               info.mode.fps));
}

void Camera::count(Time captured) {
  const double gap = to_seconds(captured - last_picture_.exchange(captured));
  const double usual = seconds_per_frame_;
  if (gap < 10)
    seconds_per_frame_ = usual == 0 ? gap : usual + (gap - usual) * std::clamp(gap, 0.03, 1.0);
}

}  // namespace pitlink::car
