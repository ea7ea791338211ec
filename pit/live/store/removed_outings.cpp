#include "pit/live/store/removed_outings.h"

#include <sstream>

#include "common/outing/manifest.h"
#include "proto/greeting.h"

namespace pitlink::pit {
namespace {

constexpr const char* kRemovedList = "removed.txt";

bool was_added_by_pit(const fs::path& file) {
  const auto name = file.filename().string();
  if (file.extension() == ".part")
    return name.starts_with("fill-") || OutingFile::parse(file.stem().string());
  return name == kNotesName || name == kPinnedLayoutName || name == kReviewLayoutName ||
         name == "feed-mqtt.json" || name == "feed-influx.json";
}

}  // namespace

void remove_from_pit(const fs::path& folder) {
  const auto id = read_manifest(folder).value_or(Manifest{}).id;
  for (const auto& entry : std::vector(fs::directory_iterator(folder), fs::directory_iterator())) {
    if (was_added_by_pit(entry.path())) fs::remove(entry.path());
  }
  remove_outing(folder);
  // The line break comes first, so that a torn entry does not spoil the next.
  if (id != 0) append_to_file(folder.parent_path() / kRemovedList, as_bytes("\n" + to_hex(id)));
}

std::set<std::uint64_t> removed_outings(const fs::path& car_folder) {
  std::set<std::uint64_t> ids;
  if (std::error_code ignored; !fs::exists(car_folder / kRemovedList, ignored)) return ids;
  std::istringstream lines(read_file(car_folder / kRemovedList, 64 << 20));
  for (std::string line; lines >> line;) {
    if (const auto id = parse_hex(line)) ids.insert(*id);
  }
  return ids;
}

}  // namespace pitlink::pit
