#include "car/camera/camera.h"

#include "common/sys/clock.h"
#include "common/sys/error.h"
#include "common/sys/progress.h"

namespace pitlink::car {

using enum Health::State;

Camera::Camera(const CamerasConfig& config, int number, CameraFinder& finder, SavedControls& saved,
               Sink sink)
    : number_(number),
      config_(config.each.at(number - 1)),
      finder_(finder),
      controls_(saved),
      loop_(config.loop),
      sink_(std::move(sink)),
      wishes_({.configured = {config_.size, config_.fps}, .recording = config.recorded}),
      health_(config.each.size() > 1 ? fmt::format("camera {}", number) : "camera") {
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
    while (stream(stop) || await_return(stop)) {
    }
  } catch (const std::runtime_error& error) {
    if (stop.stop_requested()) return;
    // A node that stays open keeps its number, and the camera would come back under another.
    found_.reset();
    if (dynamic_cast<const NoBandwidth*>(&error) != nullptr) config_.prefer_compressed = true;
    // USB may lack the bandwidth for a mode that the camera lists. The configured one must go on.
    const bool was_trying_wish = std::exchange(trying_wish_, false);
    if (was_trying_wish)
      wishes_.with([&](ModeWishes& wishes) { refused_.set(std::exchange(wishes.asked, {})); });
    // Standard input cannot be opened again, and a retry would only hide the reason.
    if (config_.source != "-") throw;
    health_.set(kFailed, error.what());
  }
}

bool Camera::await_return(const std::stop_token& stop) {
  if (stop.stop_requested()) return false;
  health_.set(kOff, (config_.source == "-" ? "standard input" : config_.source) + " has ended");
  if (!played_) return false;
  while (FileVersion::of(config_.source) == played_) {
    renew_progress();
    if (!sleep_for(400ms, stop)) return false;
  }
  return true;
}

std::unique_ptr<Source> Camera::open(const ModeChoice& choose, const std::stop_token& stop) {
  const auto& name = config_.source;
  found_.reset();
  if (name == "demo") return open_demo(choose);
  played_ = name == "-" ? std::nullopt : FileVersion::of(name);
  if (name == "-" || fs::is_fifo(name)) return open_y4m_stream(name, config_.fields);
  if (played_) return open_video_file(name, loop_, config_.fields);
  if (name != "auto" && !name.starts_with(kRibbonPrefix) && !name.starts_with("/dev/") &&
      !fs::exists(name) && !delivered_)
    fail("there is no file {} (it will play as soon as it is there)", name);
  found_ = finder_.open(number_ - 1, stop);
  if (!found_->device) {
    controls_.clear();
    return open_ribbon_camera(found_->identity, config_, choose, stop);
  }
  auto source = open_v4l2(*found_->device, config_, choose);
  controls_.restore(*found_->device);
  return source;
}

bool Camera::stream(const std::stop_token& stop) {
  auto wishes = wishes_.get();
  std::optional<CameraMode> chosen;
  const auto choose = [&](const std::vector<CameraMode>& modes) {
    chosen = choose_mode(modes, wishes);
    trying_wish_ = chosen != delivered_ && chosen != choose_mode(modes, {wishes.configured});
    return *chosen;
  };
  const auto source = open(choose, stop);
  RateLimit limit;
  // The first pictures prove the camera, and the last ones let the encoders see the stop.
  constexpr int kSparePictures = 5;
  source->set_demand([&, spare = kSparePictures](Time captured) mutable -> std::optional<Size> {
    if (!limit.would_pass(captured)) return std::nullopt;
    const auto demand = sink_.demand(number_, captured, limit.fps());
    spare = demand.watched ? kSparePictures : std::max(spare - 1, 0);
    if (demand.watched ? !demand.this_frame : spare == 0) return std::nullopt;
    return config_.mounting.turned(demand.least_size);
  });
  std::optional<std::pair<CameraInfo, std::string>> announced;
  source->set_alarm([&](std::string problem) {
    health_.set(kFailed, std::move(problem));
    announced.reset();
  });
  while (const auto picture = source->next(stop)) {
    note_progress();
    if (announced && source->outdated()) return true;
    dropped_ += source->take_dropped();
    const bool passes = limit.pass(picture->captured, rates_for(*source, wishes));
    auto state = std::pair(source->info(), source->problem());
    state.first.mode.fps = limit.fps();
    if (state != announced) {
      if (found_) finder_.confirm(number_ - 1);
      delivered_ = chosen;
      announce(state.first, state.second);
      announced = std::move(state);
    }
    if (passes) count(picture->captured);
    if (passes && picture->frame) hand_on(*picture, *source, limit.fps());
    if (found_ && found_->device) controls_.apply_changes(*found_->device);
    const auto before = std::exchange(wishes, wishes_.get());
    if (chosen && wishes != before && choose_mode(source->info().modes, wishes) != chosen)
      return true;
  }
  return false;
}

void Camera::hand_on(const Picture& picture, const Source& source, double fps) {
  CameraFrame frame{.picture = uprighter_.upright(picture), .camera_fps = fps, .camera = number_};
  const bool as_it_came = frame.picture.frame == picture.frame && fps == source.info().mode.fps;
  if (as_it_came) frame.h264 = source.h264();
  sink_.take(frame);
}

RateLimit::Rates Camera::rates_for(const Source& source, const ModeWishes& wishes) const {
  const double claimed = source.info().mode.fps;
  // A file or a pipe keeps its own rate, unless one is configured.
  const bool limited = found_ || config_.fps > 0;
  return {.claimed = claimed,
          .wanted = limited ? wanted_fps(wishes) : claimed,
          .doubt_claim = found_.has_value()};
}

void Camera::announce(CameraInfo info, const std::string& problem) {
  trying_wish_ = false;
  info.mode.size = config_.mounting.turned(info.mode.size);
  for (auto& mode : info.modes) mode.size = config_.mounting.turned(mode.size);
  info_.set(info);
  if (!problem.empty()) return health_.set(kFailed, problem);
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
