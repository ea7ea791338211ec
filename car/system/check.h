// `pitlink-car check`: tries everything that an outing needs, and says what to fix.
#pragma once

#include "car/config/config.h"

namespace pitlink::car {

struct Finding {
  enum class Grade : std::uint8_t { kOk, kOff, kFix };

  Grade grade = Grade::kOk;
  std::string subject;
  std::string detail;
};
using Findings = std::vector<Finding>;

/// Says each finding as it is made. False when there is something to fix.
[[nodiscard]] bool run_check(const Config& config,
                             const std::function<void(const std::string&)>& say);

/// Runs the cameras, the sound and the sensors for some seconds. `modes` gets those of the cameras.
[[nodiscard]] Findings check_devices(const Config& config, std::vector<CameraMode>& modes);

}  // namespace pitlink::car
