// Starts Qt and opens the pit's window. This header needs no Qt.
#pragma once

#include "pit/control/options.h"

namespace pitlink::pit {

/// Returns the exit status.
[[nodiscard]] int run_window(const Options& options);

}  // namespace pitlink::pit
