#include "pit/store/pit_folder.h"

#include <mutex>

#include "common/outing/layout.h"
#include "common/outing/manifest.h"
#include "common/sys/error.h"
#include "proto/greeting.h"

namespace pitlink::pit {
namespace {

fs::path folder_with_id(const fs::path& root, const OutingKey& outing, int number) {
  return root / folder_name_for(outing.car_name) /
         (outing_folder_name(number) + "-" + to_hex(outing.id));
}

}  // namespace

fs::path find_outing_folder(const fs::path& root, const OutingKey& outing) {
  auto with_id = folder_with_id(root, outing, outing.number);
  if (std::error_code ignored; outing.number == 0 || outing.id == 0 || fs::exists(with_id, ignored))
    return with_id;
  auto plain = with_id.parent_path() / outing_folder_name(outing.number);
  const auto manifest = read_manifest(plain);
  const auto holds_only_a_manifest = [&] {
    const auto files = list_outing_files(plain);
    return files.empty() || files.back().kind == OutingFile::Kind::kManifest;
  };
  return (manifest ? manifest->id == outing.id : holds_only_a_manifest()) ? plain : with_id;
}

fs::path make_outing_folder(const fs::path& root, const OutingKey& outing) {
  static std::mutex mutex;
  const std::scoped_lock lock(mutex);
  auto folder = find_outing_folder(root, outing);
  if (std::error_code absent; !fs::exists(folder, absent))
    fs::rename(folder_with_id(root, outing, 0), folder, absent);
  make_folders(folder);
  return folder;
}

std::int64_t room_in(const fs::path& folder) {
  // A desktop whose disk is quite full may not let its user log in again.
  constexpr std::uintmax_t kReserve = 200'000'000;
  std::error_code error;
  const auto space = fs::space(folder, error);
  if (error) fail("cannot use {}: {}", folder.string(), reason(error.value()));
  const auto reserve = std::min(kReserve, space.capacity / 20);
  if (space.available <= reserve) fail("the disk at {} is full", folder.string());
  return static_cast<std::int64_t>(space.available - reserve);
}

}  // namespace pitlink::pit
