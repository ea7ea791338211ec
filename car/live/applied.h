// Works out what the pit's settings come to with this camera, for the pit to show.
#pragma once

#include "car/camera/source.h"

namespace pitlink::car {

/// `stepped_down_to` is empty unless the board cannot encode what was asked for in time.
[[nodiscard]] Applied applied_with(const Settings& settings, const CameraInfo& camera,
                                   Size stepped_down_to);

}  // namespace pitlink::car
