// Finishes a segment in place: drops a torn tail, and adds the index, the duration and the size.
// Closing and repairing are the same steps, and a cut during them leaves a file that plays and
// can be sealed again.
#pragma once

#include "common/outing/outing_files.h"

namespace pitlink {

enum class Trust : std::uint8_t {
  kJustWritten,
  kAfterCut,  ///< Every cluster's checksum is tested.
};

/// False when the file holds no whole cluster, and is left as it is.
bool seal_segment(File& file, Trust trust);

/// A sealed segment never changes again.
[[nodiscard]] bool is_sealed(const File& file);
/// Sealed, but shorter than it says: a copy that stopped half way.
[[nodiscard]] bool is_cut_short(const File& file);
[[nodiscard]] bool is_whole_jpeg(const File& file);

/// Seals every segment that a cut has left open and nobody is writing, and removes files that were
/// cut before they held anything. Returns how many it changed. With `only`, others' files are left.
int repair_outing(const fs::path& folder, std::optional<Origin> only = std::nullopt);

}  // namespace pitlink
