// Opens the outings in a pack. One is named like a folder in it: FILE.zip/CAR/000012. Any thread.
#pragma once

#include "common/outing/manifest.h"

namespace pitlink::pit {

struct PackedOuting {
  fs::path path;
  Manifest manifest;
};

[[nodiscard]] bool is_pack(const fs::path& file);
/// Whether the path is a pack's, or leads into one.
[[nodiscard]] bool is_in_pack(const fs::path& path);
/// Throws when the file is damaged. None for an archive of something else.
[[nodiscard]] std::vector<PackedOuting> list_pack(const fs::path& pack);

/// Of a path that `list_pack` gave.
[[nodiscard]] bool is_unpacked(const fs::path& path);
/// The folder into which the outing has been unpacked, now or before. The pack alone stands for its
/// only outing. Throws when there is none, or no room.
[[nodiscard]] fs::path unpacked(const fs::path& path);

}  // namespace pitlink::pit
