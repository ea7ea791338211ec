#include "pit/outings/formats/pack_writer.h"

#include <archive.h>
#include <archive_entry.h>
#include <fcntl.h>

#include <set>

#include "common/sys/error.h"
#include "common/sys/handle.h"
#include "common/words/figures.h"
#include "pit/outings/data/outing_notes.h"
#include "pit/outings/footage/pack_files.h"
#include "pit/outings/formats/draft_file.h"

namespace pitlink::pit {
namespace {

/// A file of the pack: one on the disk as far as it had come, or one in memory.
struct PackEntry {
  fs::path source;
  std::int64_t size = 0;
  std::string_view bytes;
};
using PackEntries = std::map<fs::path, PackEntry>;

/// CAR/000012. The car's own folder and the pit's copy may both be in one pack.
fs::path packed_folder_for(const fs::path& outing, std::set<fs::path>& taken) {
  const auto car = portable_folder_name_for(read_manifest(outing).value_or(Manifest{}).car_name);
  const auto name = portable_folder_name_for(fs::canonical(outing).filename().string());
  auto folder = fs::path(car) / name;
  for (int copy = 2; !taken.insert(folder).second; ++copy)
    folder = fs::path(fmt::format("{} ({})", car, copy)) / name;
  return folder;
}

void add_entries(const ExportJob& outing, const fs::path& folder, PackEntries& entries) {
  const auto add = [&](const std::string& name, const fs::path& file) {
    if (fs::is_regular_file(fs::symlink_status(file)))
      entries[folder / name] = {file, static_cast<std::int64_t>(fs::file_size(file))};
  };
  for (const auto& entry : fs::directory_iterator(outing.input)) {
    const auto name = entry.path().filename().string();
    if (is_packed_name(name)) add(name, entry.path());
  }
  add(kNotesName, notes_file_of(outing.input));
  for (const auto& [name, bytes] : outing.added_files)
    entries[folder / name] = {.size = std::ssize(bytes), .bytes = bytes};
}

class ZipFile {
 public:
  ZipFile() {
    const Utf8Names names;
    check(archive_write_set_format_zip(archive_.get()));
    check(archive_write_set_options(archive_.get(), "hdrcharset=UTF-8,compression-level=1"));
    check(archive_write_set_bytes_per_block(archive_.get(), 0));
    check(archive_write_open(archive_.get(), this, nullptr, pass_on, nullptr));
  }

  void begin(const fs::path& name, std::int64_t size, std::time_t changed) {
    const Utf8Names names;
    const auto ending = name.extension();
    const bool is_coded = ending == ".mkv" || ending == ".part" || ending == ".jpg";
    check(archive_write_finish_entry(archive_.get()));
    check((is_coded ? archive_write_zip_set_compression_store
                    : archive_write_zip_set_compression_deflate)(archive_.get()));
    const Handle<archive_entry, archive_entry_free> entry(archive_entry_new());
    archive_entry_set_pathname(entry.get(), name.c_str());
    archive_entry_set_size(entry.get(), size);
    archive_entry_set_mode(entry.get(), AE_IFREG | 0644);
    archive_entry_set_mtime(entry.get(), changed, 0);
    check(archive_write_header(archive_.get(), entry.get()));
  }

  void add(std::string_view bytes) {
    if (archive_write_data(archive_.get(), bytes.data(), bytes.size()) < 0) check(ARCHIVE_FATAL);
  }

  void finish() { check(archive_write_close(archive_.get())); }

  /// What it has made since the last call.
  std::string take() { return std::exchange(made_, {}); }

 private:
  static la_ssize_t pass_on(archive* zip, void* self, const void* bytes, std::size_t size) {
    try {
      static_cast<ZipFile*>(self)->made_.append(static_cast<const char*>(bytes), size);
      return static_cast<la_ssize_t>(size);
    } catch (const std::exception& error) {
      archive_set_error(zip, EIO, "%s", error.what());
      return -1;
    }
  }

  void check(int result) {
    if (result >= ARCHIVE_WARN) return;
    const char* why = archive_error_string(archive_.get());
    fail("{}", why != nullptr ? why : "the pack cannot be written");
  }

  /// Without that, freeing an unfinished archive would fill its last file up with zeros.
  static void abandon(archive* zip) {
    archive_write_fail(zip);
    archive_write_free(zip);
  }

  std::string made_;
  Handle<archive, abandon> archive_{archive_write_new()};
};

class Packer {
 public:
  explicit Packer(std::vector<ExportJob> outings) : outings_(std::move(outings)) {
    std::set<fs::path> folders;
    for (const auto& outing : outings_)
      add_entries(outing, packed_folder_for(outing.input, folders), entries_);
    for (const auto& [name, entry] : entries_) total_ += entry.size;
  }

  std::string_view next(double& done) {
    for (made_.clear(); made_.empty() && !finished_; made_ = zip_.take()) {
      finished_ = entries_.empty();
      finished_ ? zip_.finish() : add_block();
    }
    done = static_cast<double>(done_) / static_cast<double>(total_);
    return made_;
  }

 private:
  static constexpr std::int64_t kBlockBytes = 1 << 18;

  void add_block() {
    const auto& [name, entry] = *entries_.begin();
    if (at_ == 0) zip_.begin(name, entry.size, std::time(nullptr));
    const auto wanted = static_cast<std::size_t>(std::min(kBlockBytes, entry.size - at_));
    if (entry.source.empty()) {
      zip_.add(entry.bytes.substr(static_cast<std::size_t>(at_), wanted));
    } else {
      if (at_ == 0) file_.emplace(entry.source, O_RDONLY);
      const auto block = file_->read_at(at_, wanted);
      if (block.size() != wanted)
        fail("{} changed while it was being packed: try again", entry.source.string());
      zip_.add(as_text(block));
    }
    at_ += static_cast<std::int64_t>(wanted);
    done_ += static_cast<std::int64_t>(wanted);
    if (at_ < entry.size) return;
    at_ = 0;
    entries_.erase(entries_.begin());
  }

  std::vector<ExportJob> outings_;  ///< The entries point into them.
  PackEntries entries_;             ///< Those still to come.
  ZipFile zip_;
  std::optional<File> file_;
  std::int64_t at_ = 0;  ///< In the first entry.
  std::int64_t done_ = 0;
  std::int64_t total_ = 1;
  std::string made_;
  bool finished_ = false;
};

}  // namespace

PackStream stream_pack(std::vector<ExportJob> outings) {
  return std::bind_front(&Packer::next, std::make_shared<Packer>(std::move(outings)));
}

std::vector<Remark> write_pack(std::span<const ExportJob> outings, const fs::path& output,
                               const ExportProgress& progress) {
  const auto next = stream_pack({outings.begin(), outings.end()});
  DraftFile file(output);
  double done = 0;
  for (auto bytes = next(done); !bytes.empty(); bytes = next(done)) {
    file.add(bytes);
    if (!progress(std::min(done, 0.99))) fail("the export was cancelled");
  }
  file.finish();
  progress(1);
  return {{fmt::format("packed {} into {}", counted(std::ssize(outings), "outing"),
                       size_text(file.size()))}};
}

}  // namespace pitlink::pit
