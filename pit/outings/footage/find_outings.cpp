#include "pit/outings/footage/find_outings.h"

#include <algorithm>

#include "common/outing/outing_files.h"
#include "common/sys/log.h"
#include "pit/live/store/pit_folder.h"
#include "pit/outings/footage/pack_reader.h"

namespace pitlink::pit {
namespace {

FoundOuting outing_at(const fs::path& folder, Manifest manifest) {
  const auto number =
      static_cast<int>(std::strtol(folder.filename().string().substr(0, 6).c_str(), nullptr, 10));
  return {folder, number, std::move(manifest), set_in_folder(folder)};
}

void add_outing(const fs::path& folder, std::vector<FoundOuting>& outings) {
  outings.push_back(outing_at(folder, read_manifest(folder).value_or(Manifest{})));
}

void add_pack(const fs::path& pack, std::vector<FoundOuting>& outings) {
  try {
    for (const auto& [path, manifest] : list_pack(pack))
      outings.emplace_back(outing_at(path, manifest)).packed = true;
  } catch (const std::runtime_error& error) {
    log_warning("{}", error.what());
  }
}

/// Another program's manifest does not make one, and nor does the layout that a car keeps.
bool is_outing(const fs::path& folder) {
  using enum OutingFile::Kind;
  return read_manifest(folder) ||
         std::ranges::any_of(list_outing_files(folder), [](const OutingFile& file) {
           return file.kind != kManifest && file.kind != kDbc && file.kind != kLayout;
         });
}

}  // namespace

std::vector<FoundOuting> find_outings(const fs::path& root) {
  std::vector<FoundOuting> outings;
  std::error_code error;
  const auto whole_root = fs::weakly_canonical(root, error);
  if (is_pack(root)) {
    add_pack(whole_root, outings);
  } else if (is_in_pack(root)) {
    add_outing(unpacked(root), outings);
  } else if (fs::is_regular_file(root, error)) {
    return {{whole_root}};
  } else if (is_outing(root)) {
    add_outing(whole_root, outings);
  }
  fs::recursive_directory_iterator entry(root, fs::directory_options::skip_permission_denied,
                                         error);
  for (; !error && entry != fs::end(entry); entry.increment(error)) {
    std::error_code ignored;
    if (is_pack(entry->path())) add_pack(fs::weakly_canonical(entry->path(), ignored), outings);
    if (!entry->is_directory(ignored)) continue;
    const bool outing = is_outing(entry->path());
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
