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

/// The same choice for the rate alone, as if the camera could do any.
[[nodiscard]] double wanted_fps(const ModeWishes& wishes);

struct FormatModes {
  std::uint32_t format = 0;
  std::vector<CameraMode> modes;
};

/// Each size once, at the highest rate that any format gives.
[[nodiscard]] std::vector<CameraMode> best_modes(const std::vector<FormatModes>& offers);
/// The first of the offers, which are cheapest first, to give one of those modes.
[[nodiscard]] std::uint32_t cheapest_format(const std::vector<FormatModes>& offers,
                                            const CameraMode& mode);

}  // namespace pitlink::car
