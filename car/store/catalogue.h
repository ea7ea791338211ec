// What the car offers the pit to copy.
#pragma once

#include "car/store/outing_store.h"
#include "proto/copy.h"

namespace pitlink::car {

/// Newest first.
[[nodiscard]] std::vector<ListedOuting> list_outings(OutingStore& store);

/// The folder that a request names. Throws when it is no longer that outing.
[[nodiscard]] fs::path folder_for(OutingStore& store, const CopyRequest& request);

/// The outing's closed segments, snapshots and logs, with a digest of that list.
[[nodiscard]] CopyAnswer list_files(const fs::path& folder, bool being_recorded);

}  // namespace pitlink::car
