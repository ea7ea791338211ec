// What the engineer's page changes for everyone: the DBC files, the alarms' limits and the start
// line. They are the chosen car's, or with `?outing=` that outing's. Any thread.
#pragma once

#include "pit/web/outing_routes.h"

namespace pitlink::pit {

[[nodiscard]] std::vector<Route> layout_routes(Controller& controller, OutingRoutes& outings);

}  // namespace pitlink::pit
