// Draws the demo camera's picture: a winding track from the cockpit, with the time of day.
#pragma once

#include "common/video/picture.h"

namespace pitlink::car {

void draw_demo_scene(const Picture& picture, Duration driven,
                     std::chrono::system_clock::time_point clock);

}  // namespace pitlink::car
