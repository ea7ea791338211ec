#include "car/store/outing_store.h"

#include <sys/stat.h>
#include <unistd.h>

#include <sstream>

#include "common/outing/seal.h"
#include "common/sys/error.h"
#include "proto/greeting.h"

namespace pitlink::car {
namespace {

constexpr const char* kHeldList = "held-by-pit.txt";
constexpr int kHighestNumber = 999'999;
// Closing a segment frees the little that it had reserved. That must not start another.
constexpr std::int64_t kRoomToStart = 8'000'000;

dev_t device_of(const fs::path& folder) {
  struct stat status{};
  if (stat(folder.c_str(), &status) != 0) fail("cannot use {}: {}", folder.string(), reason());
  return status.st_dev;
}

}  // namespace

OutingStore::OutingStore(const RecordConfig& config, Manifest manifest, Disk::Measure measure)
    : disk_(config.folder, config.mount, "/etc/fstab", std::move(measure)),
      reserve_bytes_(config.reserve_bytes),
      manifest_(std::move(manifest)) {}

fs::path OutingStore::open() {
  disk_.require_mounted();
  make_folders(disk_.folder());
  const auto found = number_ > 0 ? read_manifest(folder()) : std::nullopt;
  const bool ours = found && found->id == manifest_.id;
  // A full disk still gets its last segment sealed; a read-only one throws first.
  (void)disk_.space();
  if (ours) repair_outing(folder());
  (void)room(kRoomToStart);
  if (!ours) {
    const auto others = list_outing_folders(disk_.folder());
    // File names start again in a new folder, so the outing must not get a number that it has had:
    // a pit would take the new files for the old ones.
    const int highest = std::max<int>(others.empty() ? 0 : others.back().number, number_);
    int number = highest % kHighestNumber + 1;
    const auto path = [&] { return disk_.folder() / outing_folder_name(number); };
    for (; mkdir(path().c_str(), 0777) != 0; ++number) {
      if (errno != EEXIST || number >= kHighestNumber)
        fail("cannot create {}: {}", path().string(), reason());
    }
    try {
      write_new_file(path() / kManifestName, as_bytes(to_text(manifest_)));
    } catch (const std::runtime_error&) {
      rmdir(path().c_str());
      throw;
    }
    sync_folder(disk_.folder());
    number_ = number;
  }
  opened_on_ = device_of(folder());
  return folder();
}

std::int64_t OutingStore::check() {
  disk_.require_mounted();
  if (device_of(folder()) != opened_on_)
    fail("the disk at {} has changed", disk_.folder().string());
  return room(0) + removable_bytes_ + verified_bytes_;
}

std::int64_t OutingStore::room(std::int64_t at_least) const {
  const auto space = disk_.space();
  // On a small disk the reserve must leave something to record on.
  const auto room = space.free - std::min(reserve_bytes_, space.total / 10);
  if (room <= std::min(at_least, space.total / 10)) {
    fail("the disk at {} is full (let the pit copy old outings, or remove some)",
         disk_.folder().string());
  }
  return room;
}

std::set<std::pair<int, std::uint64_t>> OutingStore::held_by_pit() const {
  std::set<std::pair<int, std::uint64_t>> held;
  if (!fs::exists(disk_.folder() / kHeldList)) return held;
  std::istringstream lines(read_file(disk_.folder() / kHeldList, 64 << 20));
  for (std::string line; std::getline(lines, line);) {
    std::pair<int, std::uint64_t> entry;
    if (std::istringstream(line) >> entry.first >> std::hex >> entry.second) held.insert(entry);
  }
  return held;
}

std::int64_t OutingStore::bytes_in(const fs::path& folder, std::uint64_t id) {
  if (id == 0 || id == manifest_.id) return outing_bytes(folder);
  auto bytes = counted_.with([&](auto& counted) { return counted[{folder, id}]; });
  if (bytes > 0) return bytes;
  bytes = outing_bytes(folder);
  return counted_.with([&](auto& counted) { return counted[{folder, id}] = bytes; });
}

void OutingStore::note_verified(const fs::path& segment, std::uint64_t outing_id,
                                std::int64_t size) {
  const bool is_new = verified_.with(
      [&](auto& all) { return all.try_emplace(segment, Verified{outing_id, size}).second; });
  if (is_new && outing_id == id()) verified_bytes_ += size;
}

bool OutingStore::free_verified_segment() {
  for (const auto& [path, verified] : verified_.get()) {
    const auto outing = path.parent_path();
    auto next = *OutingFile::parse(path.filename().string());
    ++next.number;
    std::error_code error;
    // The stick may have been changed.
    const bool is_it = read_manifest(outing).value_or(Manifest{}).id == verified.outing_id &&
                       std::cmp_equal(fs::file_size(path, error), verified.size);
    if (is_it && verified.outing_id == id() && !fs::exists(outing / next.name(), error)) continue;
    verified_.with([&key = path](auto& all) { all.erase(key); });
    if (verified.outing_id == id()) verified_bytes_ -= verified.size;
    if (!is_it || !fs::remove(path, error)) continue;
    counted_.with(
        [key = std::pair(outing, verified.outing_id)](auto& counted) { counted.erase(key); });
    return true;
  }
  return false;
}

void OutingStore::confirm_held(int number, std::uint64_t id) {
  // It now goes as a whole.
  verified_.with([&](auto& all) {
    std::erase_if(all, [&](const auto& entry) { return entry.second.outing_id == id; });
  });
  if (held_by_pit().contains({number, id})) return;
  // The line break comes first, so that a torn entry does not spoil the next.
  append_to_file(disk_.folder() / kHeldList,
                 as_bytes("\n" + outing_folder_name(number) + " " + to_hex(id)));
}

}  // namespace pitlink::car
