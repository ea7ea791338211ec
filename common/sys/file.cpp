#include "common/sys/file.h"

#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>

#include "common/sys/error.h"
#include "common/sys/text.h"
#include "proto/lower_case.h"

namespace pitlink {

Descriptor::~Descriptor() {
  if (fd_ >= 0) close(fd_);
}

File::File(fs::path path, int flags, mode_t mode)
    : path_(std::move(path)), fd_(open(path_.c_str(), flags | O_CLOEXEC, mode)) {
  if (!fd_) fail_to((flags & O_CREAT) != 0 ? "create" : "open");
}

void File::write(ByteView bytes) {
  while (!bytes.empty()) {
    const auto written = ::write(fd(), bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail_to("write");
    bytes = bytes.subspan(std::max<ssize_t>(written, 0));
  }
}

void File::write_at(std::int64_t offset, ByteView bytes) {
  if (lseek(fd(), offset, SEEK_SET) < 0) fail_to("write");
  write(bytes);
}

Bytes File::read_at(std::int64_t offset, std::size_t size) const {
  Bytes bytes(size);
  std::size_t done = 0;
  while (done < size) {
    const auto got =
        pread(fd(), &bytes[done], size - done, offset + static_cast<std::int64_t>(done));
    if (got == 0) break;
    if (got < 0 && errno != EINTR) fail_to("read");
    done += std::max<ssize_t>(got, 0);
  }
  bytes.resize(done);
  return bytes;
}

void File::truncate(std::int64_t size) {
  if (ftruncate(fd(), size) != 0) fail_to("shorten");
}

void File::reserve(std::int64_t offset, std::int64_t size) {
  fallocate(fd(), FALLOC_FL_KEEP_SIZE, offset, size);
  sync();
}

void File::sync() {
  // Not fdatasync: FAT and exFAT drivers have let that one skip the directory entry's size.
  if (fsync(fd()) != 0 && errno != EINVAL) fail_to("write");
}

bool File::try_lock() { return flock(fd(), LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK; }

std::int64_t File::size() const {
  struct stat status{};
  if (fstat(fd(), &status) != 0) fail_to("read");
  return status.st_size;
}

bool File::removed() const {
  struct stat status{};
  return fstat(fd(), &status) == 0 && status.st_nlink == 0;
}

void File::fail_to(const char* verb) const {
  const auto why = reason();
  fail("cannot {} {}: {}", verb, path_.string(), why);
}

std::string lower_ending(const fs::path& path) { return lower_case(path.extension().string()); }

void make_folders(const fs::path& folder) {
  std::error_code error;
  if (!folder.empty()) fs::create_directories(folder, error);
  if (error) fail("cannot create {}: {}", folder.string(), reason(error.value()));
}

void sync_folder(const fs::path& folder) {
  File(folder.empty() ? "." : folder, O_RDONLY | O_DIRECTORY).sync();
}

void write_new_file(const fs::path& path, ByteView bytes, mode_t mode) {
  File file(path, O_WRONLY | O_CREAT | O_EXCL, mode);
  try {
    (void)file.try_lock();
    file.reserve(0, std::ssize(bytes));
    file.write(bytes);
    file.sync();
    sync_folder(path.parent_path());
  } catch (const std::exception&) {
    unlink(path.c_str());
    throw;
  }
}

void append_to_file(const fs::path& path, ByteView bytes) {
  File file(path, O_WRONLY | O_CREAT | O_APPEND);
  const auto size = file.size();
  // FAT turns read-only when a file grows into clusters that a power cut left past its end, and
  // when a file's stored size runs past its chain. So those are freed, and new ones stored first.
  file.truncate(size);
  file.reserve(size, std::ssize(bytes));
  file.write(bytes);
  file.sync();
  if (size == 0) sync_folder(path.parent_path());
}

bool same_bytes(const File& file, std::int64_t offset, const File& other, std::int64_t other_offset,
                std::int64_t size) {
  constexpr std::int64_t kBlockBytes = 1 << 18;
  for (std::int64_t done = 0; done < size; done += kBlockBytes) {
    const auto count = static_cast<std::size_t>(std::min(kBlockBytes, size - done));
    const auto block = file.read_at(offset + done, count);
    if (block.size() != count || block != other.read_at(other_offset + done, count)) return false;
  }
  return true;
}

void replace_file(const fs::path& path, ByteView bytes, mode_t mode) {
  make_folders(path.parent_path());
  const auto draft = fs::path(path) += ".new";
  unlink(draft.c_str());
  write_new_file(draft, bytes, mode);
  if (rename(draft.c_str(), path.c_str()) != 0)
    fail("cannot write {}: {}", path.string(), reason());
  sync_folder(path.parent_path());
}

std::string read_file(const fs::path& path, std::size_t max_bytes) {
  const File file(path, O_RDONLY);
  std::string text;
  std::array<char, 16384> block{};
  while (const auto got = read(file.fd(), block.data(), block.size())) {
    if (got < 0) fail("cannot read {}: {}", path.string(), reason());
    text.append(block.data(), static_cast<std::size_t>(got));
    if (text.size() > max_bytes)
      fail("cannot read {}: it is over {} bytes long", path.string(), max_bytes);
  }
  return text;
}

std::string read_text(const fs::path& path, std::size_t max_bytes) {
  const auto bytes = read_file(path, max_bytes);
  return TextDecoder(bytes).decode(bytes, true);
}

}  // namespace pitlink
