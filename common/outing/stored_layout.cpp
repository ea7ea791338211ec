#include "common/outing/stored_layout.h"

#include <fcntl.h>

#include <algorithm>
#include <mutex>

#include "common/sys/sha256.h"
#include "proto/greeting.h"
#include "proto/json.h"

namespace pitlink {
namespace {

/// Empty when it cannot be read.
std::string bytes_of(const fs::path& file, std::size_t max_bytes) {
  try {
    return fs::is_regular_file(file) ? read_file(file, max_bytes) : "";
  } catch (const std::runtime_error&) {
    return {};
  }
}

void store_bytes(const fs::path& file, std::string_view bytes, Writing writing) {
  // The recorder and review may both want one DBC file in one folder.
  static std::mutex storing;
  const std::scoped_lock lock(storing);
  if (bytes_of(file, bytes.size()) == bytes) return;
  if (writing == Writing::kByRename) return replace_file(file, as_bytes(bytes));
  fs::remove(file);
  write_new_file(file, as_bytes(bytes));
}

/// Unless it is being written.
int remove_torn(const fs::path& file) {
  return File(file, O_RDONLY).try_lock() && fs::remove(file) ? 1 : 0;
}

}  // namespace

ContentId content_id(std::string_view bytes) {
  Sha256 hash;
  hash.add(as_bytes(bytes));
  return parse_hex(hash.hex().substr(0, 16)).value_or(0);
}

std::string dbc_file_name(ContentId id) {
  return OutingFile{OutingFile::Kind::kDbc, Origin::kCar, static_cast<std::int64_t>(id)}.name();
}

std::optional<std::vector<ContentId>> dbc_files_in(std::string_view text) {
  const auto json = parse_object(text);
  if (field(json, "format", 0) < 1) return std::nullopt;
  std::vector<ContentId> ids;
  for (const auto& entry : elements(json, "dbc")) {
    const auto file = OutingFile::parse(field(entry, "file", std::string()));
    if (!file || file->kind != OutingFile::Kind::kDbc) return std::nullopt;
    ids.push_back(static_cast<ContentId>(file->number));
  }
  return ids;
}

fs::path store_dbc_file(const fs::path& folder, std::string_view bytes, Writing writing) {
  auto file = folder / dbc_file_name(content_id(bytes));
  store_bytes(file, bytes, writing);
  return file;
}

void store_layout(const fs::path& file, const StoredLayout& layout, Writing writing) {
  for (const auto& [id, bytes] : layout.dbc_files)
    store_dbc_file(file.parent_path(), *bytes, writing);
  store_bytes(file, layout.text, writing);
}

std::shared_ptr<const StoredLayout> read_stored_layout(const fs::path& file) {
  auto text = bytes_of(file, kMaxLayoutBytes);
  const auto ids = dbc_files_in(text);
  if (!ids) return nullptr;
  StoredLayout::DbcFiles files;
  auto room = kMaxStoredLayoutBytes;
  for (const auto id : *ids) {
    if (files.contains(id)) continue;
    auto bytes = bytes_of(file.parent_path() / dbc_file_name(id), room);
    if (content_id(bytes) != id) return nullptr;
    room -= bytes.size();
    files[id] = std::make_shared<const std::string>(std::move(bytes));
  }
  return std::make_shared<const StoredLayout>(std::move(text), std::move(files));
}

std::vector<OutingFile> list_layouts(const fs::path& folder) {
  auto files = list_outing_files(folder);
  std::erase_if(files,
                [](const OutingFile& file) { return file.kind != OutingFile::Kind::kLayout; });
  std::ranges::stable_sort(files, std::greater(), &OutingFile::number);
  return files;
}

NumberedLayout read_newest_layout(const fs::path& folder) {
  for (const auto& file : list_layouts(folder)) {
    if (auto layout = read_stored_layout(folder / file.name()))
      return {static_cast<int>(file.number), std::move(layout)};
  }
  return {};
}

int repair_layouts(const fs::path& folder) {
  int removed = 0;
  std::vector<ContentId> named;
  // Each file is synced before the next is begun, so only those of the last layout can be torn.
  if (const auto layouts = list_layouts(folder); !layouts.empty()) {
    const auto newest = folder / layouts.front().name();
    const auto ids = dbc_files_in(read_file(newest, kMaxLayoutBytes));
    if (!ids) removed += remove_torn(newest);
    named = ids.value_or(named);
  }
  for (const auto& file : list_outing_files(folder)) {
    const auto id = static_cast<ContentId>(file.number);
    if (file.kind != OutingFile::Kind::kDbc || std::ranges::count(named, id) > 0) continue;
    const auto path = folder / file.name();
    if (content_id(read_file(path, kMaxStoredLayoutBytes)) != id) removed += remove_torn(path);
  }
  return removed;
}

}  // namespace pitlink
