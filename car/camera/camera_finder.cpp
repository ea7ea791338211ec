#include "car/camera/camera_finder.h"

#include "car/camera/pixel_formats.h"
#include "common/sys/error.h"

namespace pitlink::car {
namespace {

bool is_named(const FoundCamera& found, const std::string& source) {
  if (!found.device)
    return source == found.place || source == std::string(kRibbonPrefix) + found.identity;
  std::error_code ignored;
  return fs::weakly_canonical(source, ignored) == found.device->node();
}

FoundCamera open_node(const fs::path& node) {
  auto device = std::make_unique<V4l2Device>(node);
  auto identity = device->identity();
  return {.device = std::move(device), .identity = std::move(identity), .place = node.string()};
}

}  // namespace

FoundCamera CameraFinder::open(std::size_t camera, const std::stop_token& stop) {
  const auto& name = sources_.at(camera);
  const bool wants_ribbon = name.starts_with(kRibbonPrefix);
  Search search;
  if (wants_ribbon)
    search.problem = "there is no " + name + " (`pitlink-car devices` lists the cameras)";
  // This may take a while, for which the other cameras must not wait.
  if (wants_ribbon || (name == "auto" && may_have_ribbon_camera()))
    add_ribbon_cameras(search, stop);

  const std::scoped_lock lock(mutex_);
  claims_.at(camera).clear();
  if (!wants_ribbon && (name == "auto" || !identities_.at(camera).empty())) {
    for (const auto& node : video_nodes()) {
      try {
        auto found = open_node(node);
        if (found.device->is_camera()) search.found.push_back(std::move(found));
      } catch (const std::runtime_error& error) {
        search.problem = error.what();
      }
    }
  }
  auto chosen = choose(camera, std::move(search));
  claims_.at(camera) = chosen.identity;
  return chosen;
}

void CameraFinder::add_ribbon_cameras(Search& search, const std::stop_token& stop) {
  try {
    for (auto& id : ribbons_.ids(stop)) {
      search.found.push_back(
          {.identity = std::move(id),
           .place = fmt::format("{}{}", kRibbonPrefix, search.found.size() + 1)});
    }
  } catch (const std::runtime_error& error) {
    search.problem = fmt::format("no camera found: {}", error.what());
  }
}

FoundCamera CameraFinder::choose(std::size_t camera, Search search) {
  const auto& name = sources_.at(camera);
  const auto& identity = identities_.at(camera);
  auto& free = search.found;
  // One camera may have several nodes, of which the one that was named comes first.
  for (auto& found : free) {
    if (found.identity == identity && (name == "auto" || is_named(found, name)))
      return std::move(found);
  }
  std::erase_if(free, [&](const FoundCamera& found) { return is_anothers(found, camera); });
  const auto moved = std::ranges::find(free, identity, &FoundCamera::identity);
  if (moved != free.end()) return std::move(*moved);

  if (name.starts_with(kRibbonPrefix)) {
    const auto named =
        std::ranges::find_if(free, [&](const FoundCamera& found) { return is_named(found, name); });
    if (named == free.end()) throw std::runtime_error(search.problem);
    return std::move(*named);
  }
  if (name != "auto") return open_named(camera);
  // One whose formats are of no use comes last, and those that give no picture take turns.
  std::ranges::stable_sort(free, {}, [&](const FoundCamera& found) {
    const bool useless = found.device && found.device->offers(usable_formats()).empty();
    return std::tuple(useless, tries_[found.place], !found.device);
  });
  // Whichever camera's thread looks first, they get the devices in order.
  std::size_t waiting = 0;
  for (std::size_t earlier = 0; earlier < camera; ++earlier) {
    if (sources_[earlier] == "auto" && identities_[earlier].empty() && claims_[earlier].empty())
      ++waiting;
  }
  if (waiting >= free.size()) throw std::runtime_error(search.problem);
  ++tries_[free[waiting].place];
  return std::move(free[waiting]);
}

FoundCamera CameraFinder::open_named(std::size_t camera) const {
  const auto& name = sources_.at(camera);
  auto found = open_node(name);
  const int own = identities_.at(camera) == found.identity ? 1 : 0;
  if (std::ranges::count(identities_, found.identity) > own)
    fail("{} is now another of the cameras, and this one is missing (plug it in)", name);
  return found;
}

void CameraFinder::confirm(std::size_t camera) {
  const std::scoped_lock lock(mutex_);
  identities_.at(camera) = claims_.at(camera);
  tries_.clear();
}

bool CameraFinder::is_anothers(const FoundCamera& found, std::size_t camera) const {
  for (std::size_t other = 0; other < sources_.size(); ++other) {
    const bool theirs = identities_[other].empty() ? is_named(found, sources_[other])
                                                   : identities_[other] == found.identity;
    if (other != camera && (theirs || claims_[other] == found.identity)) return true;
  }
  return false;
}

}  // namespace pitlink::car
