// Reads and sets a camera's own controls.
#pragma once

#include <map>

#include "car/camera/v4l2_device.h"
#include "proto/camera_controls.h"

namespace pitlink::car {

/// By V4L2's identity of each control.
using ControlValues = std::map<int, int>;

/// Those about the picture that can be changed.
[[nodiscard]] std::vector<CameraControl> read_controls(const V4l2Device& device);
/// Returns what went wrong, if anything did.
std::string write_controls(const V4l2Device& device, const ControlValues& values);

/// The changes that fix the exposure at about 2 ms. Empty for a camera that cannot do that.
[[nodiscard]] ControlValues short_exposure(const std::vector<CameraControl>& controls);

}  // namespace pitlink::car
