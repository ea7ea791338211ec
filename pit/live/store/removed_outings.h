// Removes outings from the pit's disk, and remembers which, so that they are not copied again
// unasked. Any thread.
#pragma once

#include <set>

#include "pit/live/store/pit_folder.h"

namespace pitlink::pit {

/// With its fills and notes. Files that are not Pitlink's stay. Works on a full disk.
void remove_from_pit(const fs::path& folder);

/// Their identities.
[[nodiscard]] std::set<std::uint64_t> removed_outings(const fs::path& car_folder);

}  // namespace pitlink::pit
