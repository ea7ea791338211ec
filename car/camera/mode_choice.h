// Decides which of a camera's modes to run.
#pragma once

#include "proto/settings.h"

namespace pitlink::car {

struct ModeWishes {
  CameraMode configured;  ///< An empty size and a rate of 0 leave the choice open.
  CameraMode asked;       ///< By the pit; all zero for no wish.
  bool recording = false;

  bool operator==(const ModeWishes&) const = default;
};

/// The configured mode, unless the pit asks for more. While recording, the pit can only raise it,
/// and only if nothing is configured. `modes` is not empty.
[[nodiscard]] CameraMode choose_mode(const std::vector<CameraMode>& modes,
                                     const ModeWishes& wishes);

}  // namespace pitlink::car
