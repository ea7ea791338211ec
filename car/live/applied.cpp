#include "car/live/applied.h"

#include <fmt/format.h>

#include "car/live/live_video.h"

namespace pitlink::car {

Applied applied_with(const Settings& settings, const CameraInfo& camera, Size stepped_down_to) {
  Applied applied{
      .settings = settings, .camera_fps = camera.mode.fps, .camera_modes = camera.modes};
  if (camera.modes.empty()) return applied;
  applied.settings.size = live_size(settings, camera.mode.size);
  applied.settings.fps = std::min(settings.fps, camera.mode.fps);
  if (settings.running && settings.mode == Mode::kVideo && !stepped_down_to.empty()) {
    applied.note = fmt::format("the car cannot encode {} in time, and has stepped down",
                               to_string(std::exchange(applied.settings.size, stepped_down_to)));
    return applied;
  }
  const bool smaller = !settings.size.empty() && applied.settings.size != settings.size;
  const bool slower = settings.mode == Mode::kVideo && applied.settings.fps < settings.fps * 0.99;
  if (!smaller && !slower) return applied;
  applied.note = fmt::format("the camera gives {} at {:.4g} fps", to_string(camera.mode.size),
                             camera.mode.fps);
  const auto would_serve = [&](const CameraMode& mode) { return mode.size.covers(settings.size); };
  if (smaller && std::ranges::any_of(camera.modes, would_serve)) {
    applied.note += "; the car keeps that for its recording (camera_size sets it)";
  }
  return applied;
}

}  // namespace pitlink::car
