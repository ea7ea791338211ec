// A bare CAN or GPS log as something that Review can play. Any thread.
#pragma once

#include "pit/outings/footage/timeline.h"

namespace pitlink::pit {

/// Throws unless the file holds a reading.
void require_log(const fs::path& file);
/// One span as long as the log, with neither picture nor sound. Throws when it holds no reading.
[[nodiscard]] Timeline read_log_timeline(const fs::path& file);

}  // namespace pitlink::pit
