// The controls that each of the car's cameras offers, such as brightness and exposure.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "proto/units.h"

namespace pitlink {

constexpr std::size_t kMaxControls = 64;

struct CameraControl {
  struct Choice {
    int value = 0;
    std::string name;

    bool operator==(const Choice&) const = default;
  };

  int id = 0;  ///< V4L2's.
  std::string name;
  int lowest = 0;
  int highest = 0;
  int step = 1;
  int usual = 0;
  int value = 0;
  bool inactive = false;        ///< An automatic mode has taken it over.
  std::vector<Choice> choices;  ///< Of a menu.

  bool operator==(const CameraControl&) const = default;
};

struct CameraControls {
  std::vector<CameraControl> controls;
  bool short_exposure = false;  ///< The camera has what that preset needs.
  std::string problem;          ///< With the last change.

  bool operator==(const CameraControls&) const = default;
};

/// One entry for each camera, in order.
[[nodiscard]] std::string to_message(const std::vector<CameraControls>& cameras);
[[nodiscard]] std::vector<CameraControls> parse_camera_controls(std::string_view message);

}  // namespace pitlink
