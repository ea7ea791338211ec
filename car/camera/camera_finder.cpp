#include "car/camera/camera_finder.h"

#include "car/camera/pixel_formats.h"
#include "common/sys/error.h"

namespace pitlink::car {

std::unique_ptr<V4l2Device> CameraFinder::open(std::size_t camera) {
  const std::scoped_lock lock(mutex_);
  const auto& name = sources_.at(camera);
  const auto& identity = identities_.at(camera);
  const auto claim = [&](std::unique_ptr<V4l2Device> device) {
    claims_.at(camera) = device->identity();
    return device;
  };
  claims_.at(camera).clear();
  std::vector<std::unique_ptr<V4l2Device>> free;
  std::string problem = "no camera found (plug one in)";
  for (const auto& node :
       name == "auto" || !identity.empty() ? video_nodes() : std::vector<fs::path>()) {
    try {
      auto device = std::make_unique<V4l2Device>(node);
      if (!device->captures_video()) continue;
      // One camera may have several nodes, of which the one that was named comes first.
      if (std::error_code ignored;
          device->identity() == identity && (name == "auto" || fs::equivalent(name, node, ignored)))
        return claim(std::move(device));
      if (!is_anothers(*device, camera)) free.push_back(std::move(device));
    } catch (const std::runtime_error& error) {
      problem = error.what();
    }
  }
  const auto moved = std::ranges::find(free, identity, &V4l2Device::identity);
  if (moved != free.end()) return claim(std::move(*moved));

  if (name != "auto") {
    auto device = std::make_unique<V4l2Device>(name);
    if (std::ranges::count(identities_, device->identity()) >
        (identity == device->identity() ? 1 : 0))
      fail("{} is now another of the cameras, and this one is missing (plug it in)", name);
    return claim(std::move(device));
  }
  // One whose formats are of no use comes last. Those that give no picture, such as a board's image
  // processor, take turns.
  std::ranges::stable_sort(free, {}, [&](const auto& other) {
    return std::pair(other->offers(usable_formats()).empty(), tries_[other->node()]);
  });
  // Whichever camera's thread looks first, they get the devices in order.
  std::size_t waiting = 0;
  for (std::size_t earlier = 0; earlier < camera; ++earlier)
    waiting +=
        sources_[earlier] == "auto" && identities_[earlier].empty() && claims_[earlier].empty() ? 1
                                                                                                : 0;
  if (waiting >= free.size()) throw std::runtime_error(problem);
  ++tries_[free[waiting]->node()];
  return claim(std::move(free[waiting]));
}

void CameraFinder::confirm(std::size_t camera) {
  const std::scoped_lock lock(mutex_);
  identities_.at(camera) = claims_.at(camera);
  tries_.clear();
}

bool CameraFinder::is_anothers(const V4l2Device& device, std::size_t camera) const {
  for (std::size_t other = 0; other < sources_.size(); ++other) {
    std::error_code ignored;
    const bool theirs = identities_[other].empty()
                            ? fs::weakly_canonical(sources_[other], ignored) == device.node()
                            : identities_[other] == device.identity();
    if (other != camera && (theirs || claims_[other] == device.identity())) return true;
  }
  return false;
}

}  // namespace pitlink::car
