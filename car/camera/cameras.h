// All of the car's cameras, numbered from 1. Any thread.
#pragma once

#include <deque>

#include "car/camera/camera.h"

namespace pitlink::car {

class Cameras {
 public:
  Cameras(const CamerasConfig& config, const Camera::Sink& sink);

  [[nodiscard]] int count() const { return static_cast<int>(cameras_.size()); }
  [[nodiscard]] bool has(int number) const { return number >= 1 && number <= count(); }
  [[nodiscard]] Camera& operator[](int number) { return cameras_.at(number - 1); }
  [[nodiscard]] std::vector<CameraControls> controls() const;
  /// Fills in this part of the status.
  void report(Status& status, int shown) const;

 private:
  CameraFinder finder_;
  SavedControls saved_;
  std::deque<Camera> cameras_;
};

}  // namespace pitlink::car
