#include "pit/live/store/fill.h"

#include <fmt/format.h>

#include <sstream>

#include "common/outing/segment_index.h"

namespace pitlink::pit {
namespace {

std::optional<Fill> parse_fill(const fs::path& path) {
  const auto stem = path.stem();
  const auto name = stem.stem().string();
  const auto segment = OutingFile::parse(name.substr(name.find('-') + 1));
  std::istringstream place(stem.extension().string());
  char separator = 0;
  std::uint32_t ms = 0;
  std::int64_t offset = 0;
  if (!segment || segment->kind != OutingFile::Kind::kSegment || segment->origin != Origin::kCar ||
      !(place >> separator >> ms >> separator >> offset) || offset < 0 || offset > INT64_MAX / 2)
    return std::nullopt;
  const Fill fill{path.parent_path(), *segment, std::chrono::milliseconds(ms), offset};
  return fill.path() == path ? std::optional(fill) : std::nullopt;
}

}  // namespace

fs::path Fill::path() const {
  return folder / fmt::format("fill-{}.{:09}-{}.part", segment.name(), whole_ms(from), offset);
}

std::vector<Fill> list_fills(const fs::path& folder) {
  std::vector<Fill> fills;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::end(entry);
       entry.increment(error)) {
    if (std::error_code ignored;
        entry->path().extension() != ".part" || !entry->is_regular_file(ignored))
      continue;
    if (const auto fill = parse_fill(entry->path())) fills.push_back(*fill);
  }
  std::ranges::sort(fills, {}, [](const Fill& fill) { return std::pair(fill.segment, fill.from); });
  return fills;
}

std::vector<FillBytes> fills_of(const fs::path& folder, const OutingFile& segment) {
  std::vector<FillBytes> found;
  for (const auto& fill : list_fills(folder)) {
    if (fill.segment != segment) continue;
    const File file(fill.path(), O_RDONLY);
    // Without a cluster, all that it holds is a head.
    const auto head = read_segment_head(file);
    const auto own_offset = head ? head->end : file.size();
    found.push_back({file.path(), own_offset, fill.offset, fill.offset + file.size() - own_offset});
  }
  return found;
}

void remove_fills_within(const fs::path& folder, const OutingFile& segment) {
  const auto fills = fills_of(folder, segment);
  if (fills.empty()) return;
  sync_folder(folder);
  const File whole(folder / segment.name(), O_RDONLY);
  for (const auto& fill : fills) {
    const File file(fill.path, O_RDONLY);
    if (same_bytes(file, fill.own_offset, whole, fill.offset, fill.end - fill.offset))
      fs::remove(fill.path);
  }
}

}  // namespace pitlink::pit
