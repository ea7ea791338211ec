#include "pit/outings/footage/pack_reader.h"

#include <archive.h>
#include <archive_entry.h>
#include <fcntl.h>
#include <sys/file.h>

#include <algorithm>
#include <map>

#include "common/outing/stored_layout.h"
#include "common/sys/error.h"
#include "common/sys/handle.h"
#include "common/sys/machine.h"
#include "pit/live/store/pit_folder.h"
#include "pit/outings/footage/pack_files.h"
#include "proto/greeting.h"

namespace pitlink::pit {
namespace {

constexpr std::size_t kMostPackedFiles = 1'000'000;
constexpr std::size_t kMostManifestBytes = 1 << 20;
/// Written last, so in a folder that is newer, a file has been saved or removed here.
constexpr const char* kUnpackedMark = ".unpacked";
constexpr auto kUnusedPackLife = 14 * 24h;

/// Goes through the files of outings in a pack. For one thread.
class PackCursor {
 public:
  explicit PackCursor(fs::path pack) : pack_(std::move(pack)) {
    archive_read_support_format_zip_seekable(archive_.get());
    check(archive_read_open_filename(archive_.get(), pack_.c_str(), 1 << 16));
  }

  /// Its path in the pack, which leads nowhere else. Empty at the end.
  fs::path next() {
    while (true) {
      if (++count_ > kMostPackedFiles)
        fail("{} holds over {} files", pack_.string(), kMostPackedFiles);
      if (check(archive_read_next_header(archive_.get(), &entry_)) == ARCHIVE_EOF) return {};
      const char* name = archive_entry_pathname(entry_);
      if (name == nullptr || archive_entry_filetype(entry_) != AE_IFREG) continue;
      fs::path path;
      for (const auto& part : fs::path(name).relative_path())
        path /= folder_name_for(part.string());
      if (is_packed_name(path.filename().string()))
        return path.has_parent_path() ? path : "outing" / path;
    }
  }

  [[nodiscard]] std::int64_t size() const { return archive_entry_size(entry_); }

  /// The next of its bytes, which live until the next call. Empty at its end.
  std::string_view read() {
    const auto got = archive_read_data(archive_.get(), block_.data(), block_.size());
    if (got < 0) check(ARCHIVE_FATAL);
    return {block_.data(), static_cast<std::size_t>(got)};
  }

 private:
  int check(int result) {
    if (result >= ARCHIVE_WARN) return result;
    const char* why = archive_error_string(archive_.get());
    fail("{} is damaged, or no zip archive: {}", pack_.string(),
         why != nullptr ? why : "it is cut short");
  }

  Utf8Names names_;
  fs::path pack_;
  Handle<archive, archive_read_free> archive_{archive_read_new()};
  archive_entry* entry_ = nullptr;
  std::size_t count_ = 0;
  std::string block_ = std::string(1 << 18, '\0');
};

/// Empty for a path that is in none.
fs::path pack_holding(fs::path path) {
  for (; path.has_relative_path(); path = path.parent_path()) {
    if (is_pack(path)) return path;
  }
  return {};
}

/// The same for each copy of a pack: its end has the checksum of every file.
std::string identity_of(const fs::path& pack) {
  constexpr std::int64_t kEndBytes = 4 << 20;
  const File file(pack, O_RDONLY);
  return to_hex(content_id(
      as_text(file.read_at(std::max<std::int64_t>(file.size() - kEndBytes, 0), kEndBytes))));
}

bool has_changes(const fs::path& unpacked_pack) {
  return std::ranges::any_of(
      fs::recursive_directory_iterator(unpacked_pack), [](const fs::directory_entry& entry) {
        return entry.path().filename() == kUnpackedMark &&
               fs::last_write_time(entry.path().parent_path()) > entry.last_write_time();
      });
}

void remove_unused_packs(const fs::path& root) {
  for (const auto& entry : fs::directory_iterator(root)) {
    const bool unused =
        fs::file_time_type::clock::now() - entry.last_write_time() > kUnusedPackLife;
    if (unused && entry.is_directory() && !has_changes(entry.path())) fs::remove_all(entry.path());
  }
}

void unpack_into(const fs::path& folder, const fs::path& pack, const fs::path& inner) {
  make_folders(folder);
  PackCursor cursor(pack);
  for (auto path = cursor.next(); !path.empty(); path = cursor.next()) {
    if (path.parent_path() != inner) continue;
    auto room = room_in(folder);
    if (cursor.size() > room)
      fail("there is no room in {} to unpack {}", folder.string(), pack.string());
    File file(folder / path.filename(), O_WRONLY | O_CREAT | O_TRUNC);
    for (auto block = cursor.read(); !block.empty(); block = cursor.read()) {
      room -= std::ssize(block);
      if (room < 0) fail("there is no room in {} to unpack {}", folder.string(), pack.string());
      file.write(as_bytes(block));
    }
    file.sync();
  }
  write_new_file(folder / kUnpackedMark, {});
}

fs::path outing_meant_by(const fs::path& path, const fs::path& pack) {
  const auto outings = list_pack(pack);
  if (outings.empty())
    fail("{} is a zip archive that holds no outing (unpack it first)", pack.string());
  if (path == pack && outings.size() == 1) return outings.front().path;
  if (std::ranges::count(outings, path, &PackedOuting::path) > 0) return path;
  fail("name one of the {} outings in the pack, such as \"{}\"", outings.size(),
       outings.front().path.string());
}

}  // namespace

bool is_pack(const fs::path& file) {
  std::error_code ignored;
  return lower_ending(file) == ".zip" && fs::is_regular_file(file, ignored);
}

bool is_in_pack(const fs::path& path) { return !pack_holding(path).empty(); }

std::vector<PackedOuting> list_pack(const fs::path& pack) {
  std::map<fs::path, std::map<std::string, std::string>> texts;
  PackCursor cursor(pack);
  for (auto path = cursor.next(); !path.empty(); path = cursor.next()) {
    const auto name = path.filename().string();
    const auto file = OutingFile::parse(name);
    if (!file || file->kind == OutingFile::Kind::kDbc || file->kind == OutingFile::Kind::kLayout)
      continue;
    auto& folder = texts[path.parent_path()];
    if (name != kManifestName && file->kind != OutingFile::Kind::kStart) continue;
    for (auto block = cursor.read(); !block.empty() && folder[name].size() < kMostManifestBytes;
         block = cursor.read())
      folder[name] += block;
  }
  std::vector<PackedOuting> outings;
  outings.reserve(texts.size());
  for (auto& outing : texts) {
    const auto text_of = [&](const std::string& name) { return outing.second[name]; };
    outings.push_back({pack / outing.first, dated_manifest(text_of).value_or(Manifest{})});
  }
  return outings;
}

bool is_unpacked(const fs::path& path) {
  const auto pack = pack_holding(path);
  return fs::exists(default_record_folder("packs") / identity_of(pack) /
                    path.lexically_relative(pack) / kUnpackedMark);
}

fs::path unpacked(const fs::path& path) {
  const auto named = path.has_filename() ? path : path.parent_path();
  const auto pack = pack_holding(named);
  const auto inner = outing_meant_by(named, pack).lexically_relative(pack);
  const auto root = default_record_folder("packs");
  const auto home = root / identity_of(pack);
  auto folder = home / inner;
  make_folders(home);
  // Another thread, or another pit, may be unpacking the same.
  const File claim(home, O_RDONLY | O_DIRECTORY);
  flock(claim.fd(), LOCK_EX);
  fs::last_write_time(home, fs::file_time_type::clock::now());
  if (fs::exists(folder / kUnpackedMark)) return folder;
  remove_unused_packs(root);
  try {
    unpack_into(folder, pack, inner);
  } catch (const std::runtime_error&) {
    fs::remove_all(folder);
    throw;
  }
  return folder;
}

}  // namespace pitlink::pit
