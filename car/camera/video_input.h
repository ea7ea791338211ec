// The inputs of a grabber: composite and S-Video with their TV standard, and HDMI.
#pragma once

#include <optional>

#include "car/camera/camera_config.h"
#include "car/camera/v4l2_device.h"

namespace pitlink::car {

/// In the order of their numbers.
[[nodiscard]] std::vector<std::string> input_names(const V4l2Device& device);

/// The standards that the signal may have. Empty unless they agree on the number of lines.
[[nodiscard]] std::optional<v4l2_std_id> detect_standard(const V4l2Device& device);

/// Chooses the input and locks on to its signal. For an analogue one, returns the mode of its
/// frames.
std::optional<CameraMode> select_input(const V4l2Device& device, const CameraConfig& config);

}  // namespace pitlink::car
