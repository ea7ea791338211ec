// A file that gets its name only when it is complete. For one thread.
#pragma once

#include "common/sensors/little_endian.h"
#include "common/sys/file.h"

namespace pitlink::pit {

class DraftFile {
 public:
  /// A stretch of the file that is filled later, while others are.
  class Column {
   public:
    Column(File& file, std::int64_t offset) : file_(&file), offset_(offset) {}

    template <typename T>
    void add(T value) {
      append_little(unwritten_, value);
      if (unwritten_.size() >= 4096) flush();
    }
    void flush();

   private:
    File* file_;
    std::int64_t offset_;
    std::string unwritten_;
  };

  explicit DraftFile(const fs::path& path);
  DraftFile(const DraftFile&) = delete;
  DraftFile& operator=(const DraftFile&) = delete;
  ~DraftFile();

  DraftFile& add(std::string_view bytes);
  [[nodiscard]] Column add_column(std::int64_t bytes);
  [[nodiscard]] std::int64_t size() const { return written_ + std::ssize(unwritten_); }
  /// The columns must have been flushed.
  void finish();

 private:
  void flush();

  fs::path path_;
  File draft_;
  std::int64_t written_ = 0;
  std::string unwritten_;
};

}  // namespace pitlink::pit
