#include "car/store/last_layout.h"

namespace pitlink::car {

void LastLayout::keep(const StoredLayout& layout) {
  if (layout.id == kept_ && FileVersion::of(file_) == file_version_) return;
  make_folders(folder_);
  const auto newest = read_newest_layout(folder_);
  const bool is_there = newest.layout && newest.layout->id == layout.id;
  const OutingFile own{OutingFile::Kind::kLayout, Origin::kCar, newest.number + (is_there ? 0 : 1)};
  store_layout(folder_ / own.name(), layout, Writing::kInPlace);
  sync_folder(folder_.parent_path());
  for (const auto& file : list_outing_files(folder_)) {
    const bool needed =
        file == own || (file.kind == OutingFile::Kind::kDbc &&
                        layout.dbc_files.contains(static_cast<ContentId>(file.number)));
    if (!needed) fs::remove(folder_ / file.name());
  }
  sync_folder(folder_);
  kept_ = layout.id;
  file_ = folder_ / own.name();
  file_version_ = FileVersion::of(file_);
}

}  // namespace pitlink::car
