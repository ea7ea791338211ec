// Keeps the values that the pit gave to each camera's controls, across restarts. It writes on a
// thread of its own. Any thread.
#pragma once

#include "car/camera/controls.h"
#include "common/sys/bounded_queue.h"
#include "common/sys/worker.h"

namespace pitlink::car {

class ControlMemory {
 public:
  /// A file that is missing or damaged holds nothing.
  explicit ControlMemory(fs::path file);

  [[nodiscard]] ControlValues recall(const std::string& camera) const;
  void keep(const std::string& camera, ControlValues values);
  /// Why the values will not outlast this run, or empty.
  [[nodiscard]] std::string problem() const { return health_.get().detail; }

 private:
  void save();

  fs::path file_;
  Guarded<std::map<std::string, ControlValues>> cameras_;
  BoundedQueue<bool> changed_{1};
  HealthLight health_{"camera controls"};
  std::jthread thread_;
};

}  // namespace pitlink::car
