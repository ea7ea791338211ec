#include "pit/live/store/migrate_folders.h"

#include "common/outing/manifest.h"
#include "common/outing/outing_files.h"
#include "common/sys/log.h"
#include "proto/greeting.h"

namespace pitlink::pit {
namespace {

std::vector<fs::path> entries_of(const fs::path& folder) {
  std::error_code absent;
  return {fs::directory_iterator(folder, absent), fs::directory_iterator()};
}

void move_outing(const NumberedFolder& outing, const fs::path& car_folder) {
  auto target = car_folder / outing.path.filename();
  if (fs::exists(target))
    target += "-" + to_hex(read_manifest(outing.path).value_or(Manifest{}).id);
  if (fs::exists(target)) return;
  if (const auto notes = fs::path(outing.path) += ".notes.json"; fs::exists(notes))
    fs::rename(notes, fs::path(target) += ".notes.json");
  fs::rename(outing.path, target);
}

}  // namespace

void migrate_car_folders(const fs::path& root) {
  for (const auto& former : entries_of(root)) {
    const auto name = former.filename().string();
    const auto outings = list_outing_folders(former);
    if (outings.empty() || portable_folder_name_for(name) == folder_name_for(name)) continue;
    try {
      const auto usual = root / portable_folder_name_for(name);
      make_folders(usual);
      for (const auto& outing : outings) move_outing(outing, usual);
      std::error_code not_empty;
      fs::remove(former, not_empty);
    } catch (const std::runtime_error& error) {
      log_warning("{} keeps its name: {}", former.string(), error.what());
    }
  }
}

}  // namespace pitlink::pit
