#include "pit/outings/layouts/outing_layout_files.h"

#include <fmt/chrono.h>

#include <mutex>

namespace pitlink::pit {
namespace {

std::optional<KeptLayout> read_kept(const fs::path& file, const std::vector<DbcChoice>& known,
                                    std::vector<Remark>& damage) {
  std::string why = "it, or a DBC file of it, is damaged or not yet copied";
  try {
    if (const auto stored = read_stored_layout(file)) return KeptLayout::of(*stored, file, known);
  } catch (const std::runtime_error& error) {
    why = error.what();
  }
  damage.push_back(
      {fmt::format("the outing's {} is left out: {}", file.filename().string(), why), true});
  return std::nullopt;
}

}  // namespace

OutingLayoutFiles OutingLayoutFiles::read(const fs::path& folder,
                                          const std::vector<DbcChoice>& known) {
  OutingLayoutFiles files{.has_had_one = has_had_a_layout(folder)};
  const auto recorded = list_layouts(folder);
  for (const auto& file : recorded) {
    files.own = read_kept(folder / file.name(), known, files.damage);
    // The pit's and the car's file of one number are the same.
    if (files.own && file.number == recorded.front().number) files.damage.clear();
    if (files.own) break;
  }
  if (!files.own && FileVersion::of(folder / kPinnedLayoutName))
    files.own = read_kept(folder / kPinnedLayoutName, known, files.damage);
  if (FileVersion::of(folder / kReviewLayoutName))
    files.review =
        read_kept(folder / kReviewLayoutName, known, files.damage).value_or(KeptLayout{});
  return files;
}

OutingLayoutFiles::Stamp OutingLayoutFiles::stamp(const fs::path& folder) {
  Stamp versions{FileVersion::of(folder / kPinnedLayoutName),
                 FileVersion::of(folder / kReviewLayoutName)};
  for (const auto& file : list_outing_files(folder)) {
    if (file.kind == OutingFile::Kind::kLayout || file.kind == OutingFile::Kind::kDbc)
      versions.push_back(FileVersion::of(folder / file.name()));
  }
  return versions;
}

bool has_had_a_layout(const fs::path& folder) {
  return FileVersion::of(folder / kPinnedLayoutName) || !list_layouts(folder).empty();
}

std::optional<KeptLayout> layout_to_pin(const DataSetup& todays) {
  KeptLayout kept{.layout = todays.layout,
                  .tracks = todays.tracks,
                  .pinned = fmt::format("{:%Y-%m-%d}", fmt::localtime(std::time(nullptr)))};
  const bool has_tracks = kept.tracks && !kept.tracks->empty();
  if ((!kept.layout.has_meaning() && !has_tracks) || !kept.stored()) return std::nullopt;
  return kept;
}

void pin_layout(const fs::path& folder, const StoredLayout& layout) {
  static std::mutex pinning;
  const std::scoped_lock lock(pinning);
  if (fs::is_directory(folder) && !has_had_a_layout(folder))
    store_layout(folder / kPinnedLayoutName, layout, Writing::kByRename);
}

}  // namespace pitlink::pit
