// Shares out the devices among the cameras, and finds each again under another number. Any thread.
#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "car/camera/v4l2_device.h"

namespace pitlink::car {

class CameraFinder {
 public:
  /// Each camera's source, in order.
  explicit CameraFinder(std::vector<std::string> sources)
      : sources_(std::move(sources)), identities_(sources_.size()), claims_(sources_.size()) {}

  /// Throws when there is no device for this camera.
  [[nodiscard]] std::unique_ptr<V4l2Device> open(std::size_t camera);
  /// The device that was last opened for it has given a picture, and so is this camera from now on.
  void confirm(std::size_t camera);

 private:
  [[nodiscard]] bool is_anothers(const V4l2Device& device, std::size_t camera) const;

  std::mutex mutex_;
  std::vector<std::string> sources_;
  std::vector<std::string> identities_;
  std::vector<std::string> claims_;  ///< What each is trying or using now.
  std::map<fs::path, int> tries_;    ///< That have given no picture yet.
};

}  // namespace pitlink::car
