// An open file. Every failure throws, with the file's name and the reason.
#pragma once

#include <fcntl.h>

#include <filesystem>
#include <string>
#include <utility>

#include "proto/units.h"

namespace pitlink {

namespace fs = std::filesystem;

class Descriptor {
 public:
  explicit Descriptor(int fd = -1) : fd_(fd) {}
  Descriptor(Descriptor&& other) noexcept : fd_(std::exchange(other.fd_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(fd_, other.fd_);
    return *this;
  }
  ~Descriptor();

  [[nodiscard]] int get() const { return fd_; }
  /// For a library that closes it itself.
  [[nodiscard]] int release() { return std::exchange(fd_, -1); }
  explicit operator bool() const { return fd_ >= 0; }

 private:
  int fd_;
};

class File {
 public:
  File(fs::path path, int flags, mode_t mode = 0666);

  void write(ByteView bytes);
  void write_at(std::int64_t offset, ByteView bytes);
  /// Shorter than `size` only at the end of the file.
  [[nodiscard]] Bytes read_at(std::int64_t offset, std::size_t size) const;
  void truncate(std::int64_t size);
  /// Sets room aside where the disk can, without changing the size, and syncs.
  void reserve(std::int64_t offset, std::int64_t size);
  /// Returns once the data and the size are on the medium.
  void sync();
  /// Claims the file until it is closed. False when another opener has claimed it.
  [[nodiscard]] bool try_lock();

  [[nodiscard]] std::int64_t size() const;
  /// True once the file has no name any more, so that what is written to it is lost.
  [[nodiscard]] bool removed() const;
  [[nodiscard]] int fd() const { return fd_.get(); }
  [[nodiscard]] const fs::path& path() const { return path_; }

 private:
  [[noreturn]] void fail_to(const char* verb) const;

  fs::path path_;
  Descriptor fd_;
};

/// ".mp4" for "lap.MP4".
[[nodiscard]] std::string lower_ending(const fs::path& path);
void make_folders(const fs::path& folder);
/// Makes new, renamed and removed names in a folder survive a power cut.
void sync_folder(const fs::path& folder);
/// Creates a file that must not exist yet, and syncs it and its folder. Leaves nothing on failure.
void write_new_file(const fs::path& path, ByteView bytes, mode_t mode = 0666);
/// Adds to a file's end, or creates it, so that a power cut leaves even a FAT disk writable.
void append_to_file(const fs::path& path, ByteView bytes);
/// Whether `size` bytes of one file, from `offset`, are those of another from `other_offset`.
[[nodiscard]] bool same_bytes(const File& file, std::int64_t offset, const File& other,
                              std::int64_t other_offset, std::int64_t size);

/// Writes a file whole, or leaves the old one. Makes its folder.
void replace_file(const fs::path& path, ByteView bytes, mode_t mode = 0666);
/// As it is, which suits a file that Pitlink alone writes.
[[nodiscard]] std::string read_file(const fs::path& path, std::size_t max_bytes);

/// As UTF-8, however an editor has saved it.
[[nodiscard]] std::string read_text(const fs::path& path, std::size_t max_bytes);

}  // namespace pitlink
