// What the car offers the pit to copy.
#pragma once

#include "car/store/outing_store.h"
#include "proto/copy.h"

namespace pitlink::car {

/// Newest first.
[[nodiscard]] std::vector<ListedOuting> list_outings(OutingStore& store);

/// The folder that a request names. Throws when it is no longer that outing.
[[nodiscard]] fs::path folder_for(OutingStore& store, const CopyRequest& request);

/// The outing's closed segments, snapshots and logs, with a digest of that list; and its open
/// files.
[[nodiscard]] CopyAnswer list_files(const fs::path& folder, bool being_recorded);

struct Location {
  LocatedPart part;
  Bytes head;  ///< What the part must follow in order to play.
};

/// The first few seconds of a camera's recording between two times, from their key frame on and
/// within one segment, which may be open.
[[nodiscard]] std::optional<Location> locate(const fs::path& folder, int camera, Duration from,
                                             Duration to);

}  // namespace pitlink::car
