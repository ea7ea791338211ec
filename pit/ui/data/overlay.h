// Draws speed, lap time, the map and the layout's channels on exported video. This header needs no
// Qt.
#pragma once

#include "pit/data/telemetry.h"
#include "pit/review/export.h"

namespace pitlink::pit {

/// Starts Qt without a display, unless it is running. The result is for one thread.
[[nodiscard]] Decorate make_overlay(Telemetry telemetry);

}  // namespace pitlink::pit
