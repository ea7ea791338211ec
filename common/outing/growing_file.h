// A new file that only grows, and is sound wherever the power is cut. It is locked while it is
// open, which tells repair and copying to leave it. For one thread.
#pragma once

#include <fcntl.h>

#include "common/sys/error.h"
#include "common/sys/file.h"

namespace pitlink {

class GrowingFile {
 public:
  explicit GrowingFile(const fs::path& path) : file_(path, O_RDWR | O_CREAT | O_EXCL) {
    (void)file_.try_lock();
  }

  /// Returns once the bytes are on the medium.
  void append(ByteView bytes) {
    if (bytes.empty()) return;
    if (file_.removed()) fail("{} was removed while it was being written", file_.path().string());
    // FAT may store a file's new size before the chain of clusters that holds it, and then turns
    // read-only on meeting that file. Clusters that an earlier sync has stored are safe.
    const auto end = size_ + std::ssize(bytes);
    if (end + kReserveAhead / 2 > reserved_) {
      reserved_ = end + kReserveAhead;
      file_.reserve(size_, reserved_ - size_);
    }
    file_.write(bytes);
    file_.sync();
    const bool is_new = size_ == 0;
    size_ = end;
    if (is_new) sync_folder(file_.path().parent_path());
  }

  [[nodiscard]] std::int64_t size() const { return size_; }
  /// For closing it. Truncating gives back what was reserved.
  [[nodiscard]] File& file() { return file_; }

 private:
  static constexpr std::int64_t kReserveAhead = 4 << 20;

  File file_;
  std::int64_t size_ = 0;
  std::int64_t reserved_ = 0;
};

}  // namespace pitlink
