// The commands for a pit box, which has no screen to show anything on. Both return the exit status.
#pragma once

#include "pit/control/options.h"

namespace pitlink::pit {

/// Prints the page's two addresses, after replacing those that the options name.
[[nodiscard]] int run_addresses(const Options& options);
/// Hosts a Wi-Fi network until a stop signal comes.
[[nodiscard]] int run_hotspot(const Options& options);

}  // namespace pitlink::pit
