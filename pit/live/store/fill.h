// A fill is a few seconds of one of the car's segments, fetched ahead of the rest to close a hole:
// the segment's head, followed by a run of its clusters. It plays like an open segment.
#pragma once

#include "common/outing/outing_files.h"

namespace pitlink::pit {

struct Fill {
  fs::path folder;
  OutingFile segment;
  Duration from{};          ///< Since the outing began.
  std::int64_t offset = 0;  ///< Of its first cluster in the segment.

  [[nodiscard]] fs::path path() const;
};

/// Where a fill's clusters lie, in itself and in its segment.
struct FillBytes {
  fs::path path;
  std::int64_t own_offset = 0;
  std::int64_t offset = 0;
  std::int64_t end = 0;
};

/// In the order of their segments, and then of time.
[[nodiscard]] std::vector<Fill> list_fills(const fs::path& folder);
[[nodiscard]] std::vector<FillBytes> fills_of(const fs::path& folder, const OutingFile& segment);

/// Removes those fills of a segment whose every byte is in the whole one beside them.
void remove_fills_within(const fs::path& folder, const OutingFile& segment);

}  // namespace pitlink::pit
