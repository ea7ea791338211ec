// Keeps the values that the pit gave to each camera's controls, across restarts. The file may be on
// a stick that is mounted late, swapped or pulled, so a thread of its own keeps watching it. Any
// thread.
#pragma once

#include <atomic>
#include <set>

#include "car/camera/controls.h"
#include "common/sys/bounded_queue.h"
#include "common/sys/worker.h"

namespace pitlink::car {

class SavedControls {
 public:
  /// A file that is missing or damaged holds nothing.
  explicit SavedControls(fs::path file);

  [[nodiscard]] ControlValues recall(const std::string& camera) const;
  /// No values means that the camera was reset.
  void keep(const std::string& camera, ControlValues values);
  /// Grows whenever the file has brought values that the cameras do not have yet.
  [[nodiscard]] int loads() const { return loads_; }
  /// Why the values will not outlast this run, or empty.
  [[nodiscard]] std::string problem() const { return health_.get().detail; }

 private:
  using ValuesByCamera = std::map<std::string, ControlValues>;

  struct Known {
    ValuesByCamera cameras;
    /// What the pit has done in this run outranks a file that turns up later.
    std::set<std::string> changed;
    std::set<std::string> reset;
  };

  void load();
  void save();

  fs::path file_;
  Guarded<Known> known_;
  std::atomic<int> loads_ = 0;
  // What the file held when it was last read or written.
  std::string stored_text_;
  ValuesByCamera stored_;
  BoundedQueue<bool> changed_{1};
  HealthLight health_{"camera controls"};
  std::jthread thread_;
};

}  // namespace pitlink::car
