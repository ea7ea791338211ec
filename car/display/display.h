// Shows one camera on the car's own screen, on a thread of its own. Any thread.
#pragma once

#include "car/camera/camera_frame.h"
#include "car/config/config.h"
#include "common/sys/bounded_queue.h"
#include "common/sys/worker.h"

namespace pitlink::car {

class Display {
 public:
  explicit Display(DisplayConfig config);

  void push(const CameraFrame& frame);
  [[nodiscard]] bool shows(int camera) const {
    return !config_.device.empty() && camera == config_.camera;
  }
  [[nodiscard]] Health health() const { return health_.get(); }

 private:
  void run(const std::stop_token& stop);

  DisplayConfig config_;
  BoundedQueue<Picture> newest_{1};
  HealthLight health_{"display"};
  std::jthread thread_;
};

}  // namespace pitlink::car
