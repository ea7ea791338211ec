// Turns SIGTERM and SIGINT into something that the main thread can wait for.
#pragma once

#include "proto/units.h"

namespace pitlink {

/// Call before any thread starts. Also ignores SIGPIPE and SIGXFSZ, so that writes fail instead.
void hold_stop_signals();

/// True when a stop signal came within `timeout`.
[[nodiscard]] bool wait_for_stop_signal(Duration timeout);

}  // namespace pitlink
