// Watches the signal at a grabber's input. Without one, most grabbers go on giving pictures: blue,
// black, noise or the last good one. For one thread.
#pragma once

#include "car/camera/camera_config.h"
#include "car/camera/v4l2_device.h"

namespace pitlink::car {

class InputSignal {
 public:
  /// For a device whose input has been selected. It must outlive this.
  InputSignal(const V4l2Device& device, TvStandard standard);

  /// Asks the driver again, unless it has just been asked.
  void check(Time now);
  /// Empty while there is a signal, and for a driver that does not say.
  [[nodiscard]] const std::string& problem() const { return problem_; }
  /// The signal is not, or may not be, of the kind that the device was set up for.
  [[nodiscard]] bool changed() const { return changed_; }

 private:
  void read_status();
  [[nodiscard]] bool has_other_standard() const;
  [[nodiscard]] bool has_other_timings() const;

  const V4l2Device& device_;
  bool follows_standard_;
  v4l2_input input_{};
  std::string problem_;
  bool set_up_blind_ = false;
  bool cannot_follow_ = false;  ///< It has just been set up for this signal, in vain.
  bool changed_ = false;
  Time next_check_;
};

}  // namespace pitlink::car
