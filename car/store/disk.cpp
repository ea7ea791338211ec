#include "car/store/disk.h"

#include <mntent.h>
#include <sys/stat.h>
#include <sys/statvfs.h>

#include <array>

#include "common/sys/error.h"
#include "common/sys/handle.h"

namespace pitlink::car {
namespace {

bool is_mount_point(const fs::path& folder) {
  struct statx status{};
  struct stat own{};
  struct stat parent{};
  // Going through "." wakes an automounter.
  if (statx(AT_FDCWD, (folder / ".").c_str(), 0, 0, &status) != 0) return false;
  if ((status.stx_attributes_mask & STATX_ATTR_MOUNT_ROOT) != 0)
    return (status.stx_attributes & STATX_ATTR_MOUNT_ROOT) != 0;
  return folder == folder.root_path() ||
         (stat(folder.c_str(), &own) == 0 && stat((folder / "..").c_str(), &parent) == 0 &&
          own.st_dev != parent.st_dev);
}

/// The deepest mount point below the root that the table lists above `folder`.
fs::path listed_mount(const fs::path& folder, const fs::path& fstab) {
  fs::path deepest;
  const Handle<FILE, endmntent> table(setmntent(fstab.c_str(), "r"));
  mntent entry{};
  std::array<char, 4096> text{};
  while (table && getmntent_r(table.get(), &entry, text.data(), text.size()) != nullptr) {
    const auto mount = (fs::path(entry.mnt_dir) / "").lexically_normal();
    const bool above = mount.is_absolute() && (folder / "").native().starts_with(mount.native());
    if (above && mount != mount.root_path() && mount.native().size() > deepest.native().size())
      deepest = mount.parent_path();
  }
  return deepest;
}

}  // namespace

Disk::Disk(const fs::path& folder, fs::path mount, const fs::path& fstab, Measure measure)
    : folder_(fs::absolute(folder).lexically_normal()),
      mount_(mount.empty() ? listed_mount(folder_, fstab) : std::move(mount)),
      measure_(std::move(measure)) {}

void Disk::require_mounted() {
  auto mount = mount_.get();
  if (mount.empty()) {
    std::error_code ignored;
    mount = fs::weakly_canonical(folder_, ignored);
    while (mount.has_relative_path() && !is_mount_point(mount)) mount = mount.parent_path();
    mount_.set(mount);
  }
  if (mount.has_relative_path() && !is_mount_point(mount))
    fail("no disk is mounted at {} (is the stick in?)", mount.string());
}

Disk::Space Disk::measure_file_system(const fs::path& folder) {
  struct statvfs status{};
  if (statvfs(folder.c_str(), &status) != 0) fail("cannot use {}: {}", folder.string(), reason());
  if ((status.f_flag & ST_RDONLY) != 0)
    fail("the disk at {} is read-only (check it with fsck)", folder.string());
  return {static_cast<std::int64_t>(status.f_bavail * status.f_frsize),
          static_cast<std::int64_t>(status.f_blocks * status.f_frsize)};
}

}  // namespace pitlink::car
