// What the engineer's page changes for everyone: the DBC files, the alarms' limits and the start
// line.
#pragma once

#include "pit/control/controller.h"
#include "pit/web/route.h"

namespace pitlink::pit {

/// Uploaded files are kept in `dbc_folder`.
[[nodiscard]] std::vector<Route> layout_routes(Controller& controller, const fs::path& dbc_folder);

}  // namespace pitlink::pit
