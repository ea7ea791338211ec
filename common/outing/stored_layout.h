// A layout as an outing keeps it: its file, and a copy of each DBC file, named by its content. So
// no file ever changes, and none can be taken for another. Any thread.
#pragma once

#include <map>
#include <memory>

#include "common/outing/outing_files.h"

namespace pitlink {

constexpr std::size_t kMaxLayoutBytes = 4 << 20;
/// With its DBC files.
constexpr std::size_t kMaxStoredLayoutBytes = 128 << 20;

/// The first 64 bits of the SHA-256.
using ContentId = std::uint64_t;
[[nodiscard]] ContentId content_id(std::string_view bytes);
[[nodiscard]] std::string dbc_file_name(ContentId id);

struct StoredLayout {
  using DbcFiles = std::map<ContentId, std::shared_ptr<const std::string>>;

  StoredLayout(std::string its_text, DbcFiles its_files)
      : text(std::move(its_text)), id(content_id(text)), dbc_files(std::move(its_files)) {}

  std::string text;
  ContentId id;
  DbcFiles dbc_files;
};

/// The car numbers the layouts of an outing from 1, and the highest counts.
struct NumberedLayout {
  int number = 0;
  std::shared_ptr<const StoredLayout> layout;

  bool operator==(const NumberedLayout&) const = default;
};

/// Empty unless the text is a layout, all of whose DBC files are named by their content.
[[nodiscard]] std::optional<std::vector<ContentId>> dbc_files_in(std::string_view text);

/// The car renames nothing, since FAT could tear that. A torn file is known by its content.
enum class Writing : std::uint8_t { kInPlace, kByRename };

/// Does nothing if it is there. Returns its path.
fs::path store_dbc_file(const fs::path& folder, std::string_view bytes, Writing writing);
/// The DBC files go first, into the file's folder, so that a layout that can be read is whole.
void store_layout(const fs::path& file, const StoredLayout& layout, Writing writing);
/// Null when it, or one of its DBC files, is missing or damaged.
[[nodiscard]] std::shared_ptr<const StoredLayout> read_stored_layout(const fs::path& file);

/// The folder's layouts, of both origins, the highest number first.
[[nodiscard]] std::vector<OutingFile> list_layouts(const fs::path& folder);
/// Without a layout when none is whole.
[[nodiscard]] NumberedLayout read_newest_layout(const fs::path& folder);
/// Removes what a power cut has torn. Returns how many files that is.
int repair_layouts(const fs::path& folder);

}  // namespace pitlink
