// `pitlink-pit laps`, on the main thread.
#pragma once

#include "pit/control/options.h"

namespace pitlink::pit {

/// The input's course, timed at the lines of the command line, else of the layout, else of a saved
/// track. Logs what is wrong with the lines, and throws when there are none.
[[nodiscard]] Course timed_course(const Options& options);
[[nodiscard]] int run_laps(const Options& options);

}  // namespace pitlink::pit
