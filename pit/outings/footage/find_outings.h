// Finds the outings in a folder: the pit's recordings, a car's stick, one outing, or packs.
#pragma once

#include "common/outing/manifest.h"

namespace pitlink::pit {

struct FoundOuting {
  fs::path folder;
  int number = 0;
  Manifest manifest;
  int set = 1;          ///< Above 1 where the car gave the outing's file names to other files.
  bool packed = false;  ///< `folder` then leads into the pack.
};

/// Looks up to three folders deep. By car, and then newest first.
[[nodiscard]] std::vector<FoundOuting> find_outings(const fs::path& root);

}  // namespace pitlink::pit
