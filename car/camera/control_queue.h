// One camera's controls as the pit works them. Changes wait for the camera's thread, which owns the
// device.
#pragma once

#include "car/camera/saved_controls.h"
#include "proto/command.h"

namespace pitlink::car {

class ControlQueue {
 public:
  explicit ControlQueue(SavedControls& saved) : saved_(saved) {}

  /// Any thread, as is the next.
  void obey(const Command& command) { waiting_.push(command); }
  [[nodiscard]] CameraControls controls() const;

  /// Gives a device that has just been opened its remembered values.
  void restore(const V4l2Device& device);
  void apply_changes(const V4l2Device& device);
  /// For a camera that has no controls.
  void clear() { controls_.set({}); }

 private:
  void publish(const V4l2Device& device, std::string problem);

  SavedControls& saved_;
  int loads_ = 0;
  BoundedQueue<Command> waiting_{64};
  Guarded<CameraControls> controls_;
};

}  // namespace pitlink::car
