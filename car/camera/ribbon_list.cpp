#include "car/camera/ribbon_list.h"

#include <algorithm>

#include "car/camera/cam_output.h"
#include "car/camera/cam_process.h"
#include "common/sys/clock.h"
#include "common/sys/progress.h"
#include "common/video/v4l2_node.h"

namespace pitlink::car {

bool may_have_ribbon_camera() { return !device_nodes("v4l-subdev").empty(); }

std::vector<std::string> RibbonList::ids(const std::stop_token& stop) {
  std::unique_lock lock(mutex_, std::defer_lock);
  while (!lock.try_lock()) {
    renew_progress();
    if (!sleep_for(50ms, stop)) return {};
  }
  auto nodes = device_nodes("v4l-subdev");
  if (nodes == asked_with_ && now() < good_until_) return ids_;
  const auto lines = ask_cam({"--list"}, stop);
  ids_.clear();
  for (const auto& line : lines) {
    if (auto id = ribbon_camera_id(line)) ids_.push_back(std::move(*id));
  }
  // libcamera's own order depends on which driver was ready first.
  std::ranges::sort(ids_);
  asked_with_ = std::move(nodes);
  // Just after the boot, udev may not have announced the camera yet.
  good_until_ = now() + (ids_.empty() ? 2s : 10s);
  return ids_;
}

}  // namespace pitlink::car
