// `pitlink-pit laps`, on the main thread.
#pragma once

#include "pit/control/options.h"
#include "pit/outings/open/open_outing.h"

namespace pitlink::pit {

/// Logs what is wrong with the lines, and throws when there are none.
[[nodiscard]] Course timed_course(OpenOuting& outing, bool with_account = false);
[[nodiscard]] int run_laps(const Options& options);

}  // namespace pitlink::pit
