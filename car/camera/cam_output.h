// Reads what libcamera's `cam` program prints, in its versions from 0.0.3 on.
#pragma once

#include <optional>
#include <string>

#include "car/camera/raw_frame.h"

namespace pitlink::car {

/// From a line of `cam --list`. Empty for any other line, and for a USB camera, which the car
/// drives itself.
[[nodiscard]] std::optional<std::string> ribbon_camera_id(std::string_view line);

/// From the first line of `cam --info`, without strides. `pixels` is 0 if the car cannot use them.
[[nodiscard]] std::optional<RawFormat> cam_stream_format(std::string_view line);
/// libcamera's name for a V4L2 format. Empty for one that the car cannot take from it.
[[nodiscard]] std::string_view cam_format_name(std::uint32_t pixels);

/// What `cam --info --list-controls` says that a camera can do.
struct CamAbilities {
  Size largest;
  bool sets_rate = false;
  bool moves_lens = false;

  void learn_from(std::string_view line);
};

/// The line that follows each frame.
struct CamFrameLine {
  Time stamp;
  std::uint32_t sequence = 0;
  std::vector<std::size_t> plane_bytes;
};
[[nodiscard]] std::optional<CamFrameLine> cam_frame_line(std::string_view line);

/// The words of a line that says why `cam` has failed. Empty for any other.
[[nodiscard]] std::string cam_complaint(std::string_view coloured);

}  // namespace pitlink::car
