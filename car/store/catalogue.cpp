#include "car/store/catalogue.h"

#include <algorithm>

#include "common/outing/seal.h"
#include "common/outing/segment_index.h"
#include "common/sys/error.h"
#include "common/sys/sha256.h"

namespace pitlink::car {
namespace {

// These keep an answer within the size of one message.
constexpr std::size_t kMaxOutings = 20'000;
constexpr std::size_t kMaxFiles = 100'000;
// After each part the pit chooses again, and may have a newer hole to fill.
constexpr Duration kLongestPart = 3s;

// How far pictures are taken to lag behind the sound in a segment, at most.
constexpr Duration kLatestPictures = 3s;

std::optional<LocatedPart> locate_in(const File& file, const SegmentHead& head, Duration from,
                                     Duration to) {
  to = std::min(to, std::max(from, head.start) + kLongestPart);
  // When the encoder runs late, a moment's sound lies in an earlier cluster than its picture.
  const auto reaches_past = [&](const Cluster& cluster, Duration at) {
    return at - cluster.from < kLatestPictures &&
           read_cluster(file, head, cluster.offset, Blocks::kAll).value_or(cluster).to > at;
  };
  std::optional<Cluster> first;
  std::optional<Cluster> last;
  auto cluster = read_cluster(file, head, head.end, Blocks::kToFirstPicture);
  for (; cluster && cluster->from < to;
       cluster = read_cluster(file, head, cluster->end, Blocks::kToFirstPicture)) {
    if (!first || (cluster->decodable && cluster->from <= from && !reaches_past(*last, from)))
      first = cluster;
    last = cluster;
  }
  if (!last) return std::nullopt;
  const auto reaches =
      cluster ? cluster->from
              : read_cluster(file, head, last->offset, Blocks::kAll).value_or(*last).to;
  if (reaches <= from) return std::nullopt;
  return LocatedPart{file.path().filename().string(), first->offset, last->end, first->from,
                     reaches};
}

}  // namespace

std::vector<ListedOuting> list_outings(OutingStore& store) {
  store.disk().require_mounted();
  auto folders = list_outing_folders(store.disk().folder());
  std::ranges::reverse(folders);
  const auto held = store.held_by_pit();
  std::vector<ListedOuting> outings;
  for (const auto& folder : folders) {
    if (folder.path.filename() != outing_folder_name(folder.number) ||
        outings.size() == kMaxOutings)
      continue;
    const auto manifest = read_manifest(folder.path).value_or(Manifest{});
    const auto bytes = store.bytes_in(folder.path, manifest.id);
    if (bytes > 0)
      outings.push_back({folder.number, manifest.id, manifest.started, bytes,
                         held.contains({folder.number, manifest.id}), manifest.dated_by});
  }
  return outings;
}

fs::path folder_for(OutingStore& store, const CopyRequest& request) {
  auto folder = store.disk().folder() / outing_folder_name(request.outing);
  if (!fs::is_directory(fs::symlink_status(folder)) ||
      read_manifest(folder).value_or(Manifest{}).id != request.id) {
    fail("outing {} is not on the car's disk", request.outing);
  }
  return folder;
}

CopyAnswer list_files(const fs::path& folder, bool being_recorded) {
  // Housekeeping may not have come to this outing yet.
  if (!being_recorded) repair_outing(folder);
  CopyAnswer answer{.finished = !being_recorded};
  Sha256 digest;
  const auto files = list_outing_files(folder);
  for (auto file = files.begin(); file != files.end(); ++file) {
    const auto name = file->name();
    const bool newest =
        file + 1 == files.end() || file[1].kind != file->kind || file[1].camera != file->camera;
    bool open = answer.files.size() == kMaxFiles;
    // Only the newest of a series can be open. What repair could not seal is offered as it lies.
    if (newest &&
        (file->kind == OutingFile::Kind::kSegment || file->kind == OutingFile::Kind::kSnapshot)) {
      File opened(folder / name, O_RDONLY);
      const bool whole =
          file->kind == OutingFile::Kind::kSegment ? is_sealed(opened) : is_whole_jpeg(opened);
      open = open || (!whole && (being_recorded || !opened.try_lock()));
    }
    if (newest && (file->kind == OutingFile::Kind::kCan || file->kind == OutingFile::Kind::kGps))
      open = open || !File(folder / name, O_RDONLY).try_lock();
    if (file->kind == OutingFile::Kind::kDbc || file->kind == OutingFile::Kind::kLayout) {
      File opened(folder / name, O_RDONLY);
      open = open || !opened.try_lock() || (being_recorded && opened.size() == 0);
    }
    answer.finished = answer.finished && !open;
    std::error_code freed;
    const ListedFile listed{name, static_cast<std::int64_t>(fs::file_size(folder / name, freed))};
    if (freed == std::errc::no_such_file_or_directory) continue;
    if (freed) fail("cannot use {}: {}", (folder / name).string(), freed.message());
    if (open && newest) answer.open.push_back(listed);
    if (open) continue;
    answer.files.push_back(listed);
    digest.add(as_bytes(fmt::format("{} {}\n", name, listed.size)));
  }
  answer.digest = digest.hex();
  return answer;
}

std::optional<Location> locate(const fs::path& folder, int camera, Duration from, Duration to) {
  auto files = list_outing_files(folder);
  std::erase_if(files, [&](const OutingFile& file) {
    return file.kind != OutingFile::Kind::kSegment || file.origin != Origin::kCar ||
           file.camera != camera;
  });
  // The pit mostly asks for the recent past, so the search starts at the newest segment.
  auto candidate = files.end();
  while (candidate != files.begin()) {
    --candidate;
    const auto head = read_segment_head(File(folder / candidate->name(), O_RDONLY));
    if (head && head->start <= from) break;
  }
  for (; candidate != files.end(); ++candidate) {
    const File file(folder / candidate->name(), O_RDONLY);
    auto head = read_segment_head(file);
    if (!head) continue;
    if (head->start >= to) break;
    if (const auto part = locate_in(file, *head, from, to))
      return Location{*part, std::move(head->open_form)};
  }
  return std::nullopt;
}

}  // namespace pitlink::car
