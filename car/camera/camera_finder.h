// Shares out the devices among the cameras, and finds each again under another number. Any thread.
#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "car/camera/ribbon_list.h"
#include "car/camera/v4l2_device.h"

namespace pitlink::car {

struct FoundCamera {
  std::unique_ptr<V4l2Device> device;  ///< Null for a ribbon camera.
  std::string identity;                ///< The device's, or libcamera's name.
  std::string place;                   ///< Its node, or "ribbon:1".
};

class CameraFinder {
 public:
  /// Each camera's source, in order.
  explicit CameraFinder(std::vector<std::string> sources)
      : sources_(std::move(sources)), identities_(sources_.size()), claims_(sources_.size()) {}

  /// Throws when there is no device for this camera.
  [[nodiscard]] FoundCamera open(std::size_t camera, const std::stop_token& stop);
  /// The device that was last opened for it has given a picture, and so is this camera from now on.
  void confirm(std::size_t camera);

 private:
  struct Search {
    std::vector<FoundCamera> found;
    std::string problem = "no camera found (plug one in)";
  };

  void add_ribbon_cameras(Search& search, const std::stop_token& stop);
  [[nodiscard]] FoundCamera choose(std::size_t camera, Search search);
  [[nodiscard]] FoundCamera open_named(std::size_t camera) const;
  [[nodiscard]] bool is_anothers(const FoundCamera& found, std::size_t camera) const;

  const std::vector<std::string> sources_;
  RibbonList ribbons_;
  std::mutex mutex_;
  std::vector<std::string> identities_;
  std::vector<std::string> claims_;   ///< What each is trying or using now.
  std::map<std::string, int> tries_;  ///< By place, of those that have given no picture yet.
};

}  // namespace pitlink::car
