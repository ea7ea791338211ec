// Works out what the pit's settings come to with this camera, for the pit to show.
#pragma once

#include "car/camera/source.h"

namespace pitlink::car {

[[nodiscard]] Applied applied_with(const Settings& settings, const CameraInfo& camera);

}  // namespace pitlink::car
