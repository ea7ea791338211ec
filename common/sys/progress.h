// Tells whether the threads that carry pictures, sound and the link still move. Any thread.
#pragma once

#include <string>

#include "proto/units.h"

namespace pitlink {

/// From its first call until it ends, the calling thread is expected to call this every second or
/// so, whether or not it has work.
void note_progress();
/// The same, for a thread that has called that before. For any other, it does nothing.
void renew_progress();
/// The name of a thread that has not done so for `limit`, or empty.
[[nodiscard]] std::string stuck_thread(Duration limit);

}  // namespace pitlink
