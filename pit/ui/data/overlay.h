// Draws speed, lap time, the map and the layout's channels on exported video. This header needs no
// Qt.
#pragma once

#include "common/telemetry/channels/telemetry.h"
#include "pit/outings/formats/export_video.h"

namespace pitlink::pit {

/// Which of the tiles do not fit, in words. Empty when all do.
[[nodiscard]] std::string left_out_of_overlay(const Layout& layout);
/// Starts Qt without a display, unless it is running. The result is for one thread.
[[nodiscard]] Decorate make_overlay(Telemetry telemetry);

}  // namespace pitlink::pit
