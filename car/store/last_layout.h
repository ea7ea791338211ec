// The layout that a pit last gave, kept on the car's disk for outings with no pit in reach. Not
// thread-safe.
#pragma once

#include "common/outing/stored_layout.h"
#include "common/sys/file_version.h"

namespace pitlink::car {

class LastLayout {
 public:
  /// `root` holds the outings.
  explicit LastLayout(const fs::path& root) : folder_(root / "last-layout") {}

  /// Null when there is none.
  [[nodiscard]] std::shared_ptr<const StoredLayout> read() const {
    return read_newest_layout(folder_).layout;
  }
  /// The one before goes only when this one is whole. Cheap while it is there already.
  void keep(const StoredLayout& layout);

 private:
  fs::path folder_;
  ContentId kept_ = 0;
  fs::path file_;
  std::optional<FileVersion> file_version_;
};

}  // namespace pitlink::car
