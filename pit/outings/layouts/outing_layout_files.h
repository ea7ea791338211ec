// The layouts in an outing's folder: recorded, pinned, and changed in review. Any thread.
#pragma once

#include "common/sensors/log_account.h"
#include "common/sys/file_version.h"
#include "common/telemetry/channels/telemetry.h"
#include "pit/outings/layouts/kept_layout.h"

namespace pitlink::pit {

struct OutingLayoutFiles {
  /// The newest that was recorded, or else the pinned one.
  std::optional<KeptLayout> own;
  /// Whether one was ever recorded or pinned, so that no other may be pinned.
  bool has_had_one = false;
  KeptLayout review;
  std::vector<Remark> damage;

  /// The DBC files in `known` are not parsed again.
  [[nodiscard]] static OutingLayoutFiles read(const fs::path& folder,
                                              const std::vector<DbcChoice>& known);
  /// Changes whenever one of them does.
  using Stamp = std::vector<std::optional<FileVersion>>;
  [[nodiscard]] static Stamp stamp(const fs::path& folder);
};

[[nodiscard]] bool has_had_a_layout(const fs::path& folder);
/// With today's date. Empty when it says nothing, or a DBC file of it cannot be read.
[[nodiscard]] std::optional<KeptLayout> layout_to_pin(const DataSetup& todays);
/// Does nothing for an outing that has had a layout.
void pin_layout(const fs::path& folder, const StoredLayout& layout);

}  // namespace pitlink::pit
