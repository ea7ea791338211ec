#include "pit/live/store/pit_folder.h"

#include <charconv>
#include <mutex>

#include "common/outing/manifest.h"
#include "common/outing/outing_files.h"
#include "common/sys/error.h"
#include "proto/greeting.h"

namespace pitlink::pit {
namespace {

fs::path folder_with_id(const fs::path& car_folder, const OutingKey& outing, int number) {
  return car_folder / (outing_folder_name(number) + "-" + to_hex(outing.id));
}

fs::path find_in(const fs::path& car_folder, const OutingKey& outing) {
  auto with_id = folder_with_id(car_folder, outing, outing.number);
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

}  // namespace

fs::path find_outing_folder(const fs::path& root, const OutingKey& outing) {
  return find_in(root / portable_folder_name_for(outing.car_name), outing);
}

fs::path folder_of_set(const fs::path& root, const OutingKey& outing, int set) {
  auto first = find_outing_folder(root, outing);
  if (set == 1) return first;
  return folder_with_id(first.parent_path(), outing, outing.number) += fmt::format("-{}", set);
}

int set_in_folder(const fs::path& folder) {
  const auto name = folder.filename().string();
  if (std::ranges::count(name, '-') != 2) return 1;
  const auto ending = name.substr(name.rfind('-') + 1);
  int set = 1;
  std::from_chars(ending.data(), ending.data() + ending.size(), set);
  return name.find('-') == outing_folder_name(0).size() ? set : 1;
}

fs::path make_outing_folder(const fs::path& root, const OutingKey& outing) {
  static std::mutex mutex;
  const std::scoped_lock lock(mutex);
  auto folder = find_outing_folder(root, outing);
  if (std::error_code absent; !fs::exists(folder, absent))
    fs::rename(folder_with_id(folder.parent_path(), outing, 0), folder, absent);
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
