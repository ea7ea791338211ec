#include "pit/outings/footage/find_outings.h"

#include <algorithm>

#include "common/outing/outing_files.h"
#include "pit/live/store/pit_folder.h"

namespace pitlink::pit {
namespace {

void add_outing(const fs::path& folder, std::vector<FoundOuting>& outings) {
  const auto number =
      static_cast<int>(std::strtol(folder.filename().string().substr(0, 6).c_str(), nullptr, 10));
  outings.push_back(
      {folder, number, read_manifest(folder).value_or(Manifest{}), set_in_folder(folder)});
}

}  // namespace

std::vector<FoundOuting> find_outings(const fs::path& root) {
  std::vector<FoundOuting> outings;
  std::error_code error;
  if (fs::is_regular_file(root, error)) return {{fs::weakly_canonical(root, error)}};
  if (!list_outing_files(root).empty()) add_outing(fs::weakly_canonical(root, error), outings);
  fs::recursive_directory_iterator entry(root, fs::directory_options::skip_permission_denied,
                                         error);
  for (; !error && entry != fs::end(entry); entry.increment(error)) {
    std::error_code ignored;
    if (!entry->is_directory(ignored)) continue;
    const bool outing =
        fs::exists(entry->path() / kManifestName, ignored)
            ? read_manifest(entry->path()) || list_outing_files(entry->path()).size() > 1
            : !list_outing_files(entry->path()).empty();
    if (outing) add_outing(fs::weakly_canonical(entry->path(), ignored), outings);
    if (outing || entry.depth() >= 2) entry.disable_recursion_pending();
  }
  std::ranges::sort(outings, [](const FoundOuting& one, const FoundOuting& other) {
    return std::tie(one.manifest.car_name, other.manifest.started, other.folder) <
           std::tie(other.manifest.car_name, one.manifest.started, one.folder);
  });
  return outings;
}

}  // namespace pitlink::pit
