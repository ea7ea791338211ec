// Tells whether the disk that should take the recording is there. Any thread.
#pragma once

#include <functional>

#include "common/sys/file.h"
#include "common/sys/guarded.h"

namespace pitlink::car {

class Disk {
 public:
  struct Space {
    std::int64_t free = 0;
    std::int64_t total = 0;
  };
  using Measure = std::function<Space(const fs::path& folder)>;

  [[nodiscard]] static Space measure_file_system(const fs::path& folder);

  /// Without a `mount`, the one that `fstab` lists for the folder is required; failing that, the
  /// one on which the folder is first seen.
  Disk(const fs::path& folder, fs::path mount, const fs::path& fstab = "/etc/fstab",
       Measure measure = measure_file_system);

  /// Throws while the disk is missing, so that the system's disk is never filled in its place.
  void require_mounted();
  /// Throws when the disk is read-only.
  [[nodiscard]] Space space() const { return measure_(folder_); }

  [[nodiscard]] const fs::path& folder() const { return folder_; }

 private:
  fs::path folder_;
  Guarded<fs::path> mount_;
  Measure measure_;
};

}  // namespace pitlink::car
