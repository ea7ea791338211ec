// Chooses which of the car's outings are copied without being asked for.
#pragma once

#include <chrono>

#include "pit/live/store/copy_state.h"
#include "proto/copy.h"

namespace pitlink::pit {

/// One answer for each outing. A board's clock may say anything, so a date never leaves an outing
/// on the car alone: "today" takes all that no pit holds yet, and of the others those that are
/// recent by the pit's `date` or by the car's newest.
[[nodiscard]] std::vector<bool> choose_outings(std::span<const ListedOuting> newest_first,
                                               CopyScope scope, std::chrono::sys_seconds date);

}  // namespace pitlink::pit
