#include "car/camera/control_queue.h"

namespace pitlink::car {

CameraControls ControlQueue::controls() const {
  auto controls = controls_.get();
  if (controls.problem.empty()) controls.problem = saved_.problem();
  return controls;
}

void ControlQueue::restore(const V4l2Device& device) {
  loads_ = saved_.loads();
  write_controls(device, saved_.recall(device.identity()));
  publish(device, "");
}

void ControlQueue::apply_changes(const V4l2Device& device) {
  if (saved_.loads() != loads_) restore(device);
  if (waiting_.empty()) return;
  const auto controls = controls_.get().controls;
  std::string problem;
  while (const auto command = waiting_.try_pop()) {
    ControlValues changes;
    const bool reset = command->action == Command::Action::kResetControls;
    if (command->action == Command::Action::kShortExposure) changes = short_exposure(controls);
    for (const auto& control : controls) {
      if (reset) changes[control.id] = control.usual;
      if (command->action == Command::Action::kSetControl && command->control == control.id)
        changes[control.id] = static_cast<int>(
            std::clamp<std::int64_t>(command->value, control.lowest, control.highest));
    }
    problem = changes.empty() ? "the camera has no such control" : write_controls(device, changes);
    if (reset) {
      // Values that an automatic mode has taken back are refused, which is as it should be.
      problem.clear();
      saved_.keep(device.identity(), {});
    } else if (problem.empty()) {
      // Where both have a value, this keeps the new one.
      changes.merge(saved_.recall(device.identity()));
      saved_.keep(device.identity(), std::move(changes));
    }
  }
  publish(device, std::move(problem));
}

void ControlQueue::publish(const V4l2Device& device, std::string problem) {
  auto controls = read_controls(device);
  const bool has_preset = !short_exposure(controls).empty();
  controls_.set({std::move(controls), has_preset, std::move(problem)});
}

}  // namespace pitlink::car
