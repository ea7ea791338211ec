#include "pit/live/store/coverage.h"

#include "common/outing/segment_index.h"
#include "pit/live/store/fill.h"

namespace pitlink::pit {
namespace {

// A longer pause between live pictures is a hole. The voice may be out for 0.1 s more than they.
constexpr Duration kLongestPause = 280ms;
// Of the car's own files only each cluster's first picture is read, and a camera may give one a
// second.
constexpr Duration kLongestRecordedPause = 1500ms;

}  // namespace

void Coverage::update(const fs::path& folder) {
  auto before = std::exchange(scans_, {});
  bytes_in_fills_.clear();
  const auto take = [&](const fs::path& path, const OutingFile& segment, bool fill) {
    std::error_code gone;
    const auto size = static_cast<std::int64_t>(fs::file_size(path, gone));
    if (gone) return;
    auto scan = std::move(before[path.string()]);
    if (scan.file_size == 0 || size < scan.file_size) scan = {segment, fill};
    if (size != scan.file_size) read_on(path, scan);
    scan.file_size = size;
    if (fill) bytes_in_fills_[segment] += size;
    scans_[path.string()] = std::move(scan);
  };
  for (const auto& file : list_outing_files(folder)) {
    if (file.kind == OutingFile::Kind::kSegment) take(folder / file.name(), file, false);
  }
  for (const auto& fill : list_fills(folder)) take(fill.path(), fill.segment, true);
}

void Coverage::read_on(const fs::path& path, Scan& scan) {
  try {
    const File file(path, O_RDONLY);
    const auto head = read_segment_head(file);
    if (!head) return;
    scan.size = head->size;
    const bool live = scan.segment.origin == Origin::kLive;
    const auto blocks = live ? Blocks::kAll : Blocks::kToFirstPicture;
    scan.next_cluster = std::max(scan.next_cluster, head->end);
    std::optional<Cluster> last;
    while (auto cluster = read_cluster(file, *head, scan.next_cluster, blocks)) {
      scan.next_cluster = cluster->end;
      // Live sound says nothing, since silence is recorded through an outage.
      for (const auto at : cluster->pictures) {
        (live ? scan.shown : scan.pictured)
            .add({at, at}, live ? kLongestPause : kLongestRecordedPause);
      }
      if (!live && scan.shown.all().empty()) scan.shown.add({cluster->from, cluster->from});
      last = std::move(cluster);
    }
    // What the car's own file lacks between its ends, the car does not have.
    if (live || !last) return;
    const auto to = read_cluster(file, *head, last->offset, Blocks::kAll).value_or(*last).to;
    scan.shown.add({scan.shown.all().front().from, to});
  } catch (const std::runtime_error&) {
    // A file that cannot be read shows nothing.
    scan.shown = {};
  }
}

Stretches Coverage::shown_by(Origin origin, int camera, Duration reach) const {
  Stretches shown;
  for (const auto& [path, scan] : scans_) {
    if (scan.segment.origin == origin && scan.segment.camera == camera)
      shown.add(scan.shown, reach);
  }
  return shown;
}

Stretches Coverage::live(int camera) const {
  return shown_by(Origin::kLive, camera, kLongestPause);
}

Stretches Coverage::copied(int camera) const { return shown_by(Origin::kCar, camera, 0us); }

Stretches Coverage::paused(int camera) const {
  Stretches pictured;
  for (const auto& [path, scan] : scans_) {
    if (scan.segment.camera == camera) pictured.add(scan.pictured, kLongestRecordedPause);
  }
  return copied(camera).without(pictured, kLongestRecordedPause);
}

std::vector<Stretches> Coverage::small(int camera) const {
  int largest = 0;
  std::int64_t newest_live = 0;
  for (const auto& [path, scan] : scans_) {
    if (scan.segment.camera != camera) continue;
    largest = std::max(largest, scan.size.pixels());
    if (scan.segment.origin == Origin::kLive)
      newest_live = std::max(newest_live, scan.segment.number);
  }
  std::map<int, Stretches> by_pixels;
  for (const auto& [path, scan] : scans_) {
    // The newest still grows, and following it would leave no time for anything else.
    if (scan.segment.camera == camera && scan.segment.origin == Origin::kLive &&
        scan.segment.number < newest_live && 2 * scan.size.pixels() < largest)
      by_pixels[scan.size.pixels()].add(scan.shown, kLongestPause);
  }
  std::vector<Stretches> smallest_first;
  smallest_first.reserve(by_pixels.size());
  for (auto& [pixels, stretches] : by_pixels) smallest_first.push_back(std::move(stretches));
  return smallest_first;
}

std::int64_t Coverage::bytes_in_fills(const OutingFile& segment) const {
  const auto found = bytes_in_fills_.find(segment);
  return found == bytes_in_fills_.end() ? 0 : found->second;
}

}  // namespace pitlink::pit
