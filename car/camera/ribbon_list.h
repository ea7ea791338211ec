// The ribbon (CSI) cameras that libcamera finds. Any thread.
#pragma once

#include <mutex>
#include <stop_token>

#include "common/sys/file.h"

namespace pitlink::car {

/// As in `camera = "ribbon:1"`.
constexpr std::string_view kRibbonPrefix = "ribbon:";

class RibbonList {
 public:
  /// libcamera's names for them, which tell the socket, in order. The answer is kept for a while,
  /// since each costs a run of libcamera's program. Throws when that is not installed.
  [[nodiscard]] std::vector<std::string> ids(const std::stop_token& stop);

 private:
  std::mutex mutex_;
  std::vector<std::string> ids_;
  std::vector<fs::path> asked_with_;
  Time good_until_;
};

/// Each ribbon camera's sensor has a sub-device node. Without one, libcamera need not be asked.
[[nodiscard]] bool may_have_ribbon_camera();

}  // namespace pitlink::car
