#include "car/camera/cameras.h"

namespace pitlink::car {
namespace {

std::vector<std::string> sources_in(const CamerasConfig& config) {
  std::vector<std::string> sources(config.each.size());
  for (std::size_t index = 0; index < sources.size(); ++index)
    sources[index] = config.each.at(index).source;
  return sources;
}

}  // namespace

Cameras::Cameras(const CamerasConfig& config, const Camera::Sink& sink)
    : finder_(sources_in(config)), saved_(config.controls_file) {
  while (cameras_.size() < config.each.size())
    cameras_.emplace_back(config, count() + 1, finder_, saved_, sink);
}

std::vector<CameraControls> Cameras::controls() const {
  std::vector<CameraControls> controls(cameras_.size());
  std::ranges::transform(cameras_, controls.begin(), &Camera::controls);
  return controls;
}

void Cameras::report(Status& status, int shown) const {
  const auto& camera = cameras_.at(shown - 1);
  status.camera = camera.health();
  status.camera_fps = camera.measured_fps();
  for (const auto& each : cameras_) {
    status.drops.camera += each.dropped();
    if (count() > 1) status.cameras.push_back(each.health());
  }
}

}  // namespace pitlink::car
