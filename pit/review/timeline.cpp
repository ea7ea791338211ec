#include "pit/review/timeline.h"

#include <algorithm>

#include "common/outing/seal.h"
#include "common/sys/error.h"
#include "pit/review/clock_text.h"
#include "pit/review/outing_events.h"
#include "pit/review/segment_reader.h"

namespace pitlink::pit {
namespace {

// Shorter than this, a gap is only the join between two segments.
constexpr Duration kSmallestGap = 200ms;
// A segment's sound outlasts its last picture by up to this, and the next picture lies within it.
constexpr Duration kOverlap = 50ms;
constexpr std::size_t kMaxNotes = 20;

Span read_segment(const fs::path& path, Origin origin, std::vector<std::string>& notes) {
  SegmentReader reader(path);
  Span span{path, origin, reader.start(), reader.start() + reader.length().value_or(0us),
            reader.video()};
  const File file(path, O_RDONLY);
  if (reader.length() && !is_cut_short(file)) return span;
  span.to = span.from;
  while (const auto packet = reader.next()) span.to = std::max(span.to, packet->at + kSoundFrame);
  // The pit's own open segment is no news: it is what a replay plays.
  if (origin == Origin::kCar || is_cut_short(file)) {
    notes.push_back(fmt::format("{} is cut off; it plays up to {}", path.filename().string(),
                                clock_text(span.to)));
  }
  return span;
}

std::vector<Span> read_spans(Timeline& timeline, std::vector<OutingFile> files, int camera,
                             std::ptrdiff_t newest) {
  const auto& folder = timeline.folder;
  std::vector<Span> segments;
  std::int64_t expected = 1;
  std::erase_if(files, [&](const OutingFile& file) {
    return file.kind != OutingFile::Kind::kSegment || file.camera != camera;
  });
  std::array<std::int64_t, 2> last{};
  for (const auto& file : files) last.at(static_cast<std::size_t>(file.origin)) = file.number;
  for (const auto& file : files) {
    if (last.at(static_cast<std::size_t>(file.origin)) - file.number >= newest) continue;
    if (file.origin == Origin::kCar && std::exchange(expected, file.number + 1) < file.number) {
      timeline.notes.push_back(fmt::format("a segment before {} is missing", file.name()));
    }
    try {
      auto span = read_segment(folder / file.name(), file.origin, timeline.notes);
      if (span.to > span.from) segments.push_back(std::move(span));
    } catch (const std::runtime_error&) {
      if (file.origin == Origin::kCar || fs::file_size(folder / file.name()) > 0)
        timeline.notes.push_back(file.name() + " cannot be read");
    }
  }
  return best_copy(std::move(segments));
}

void note_gaps(Timeline& timeline) {
  for (std::size_t index = 1; index < timeline.spans.size(); ++index) {
    const auto from = timeline.spans[index - 1].to;
    const auto to = timeline.spans[index].from;
    if (to - from > 3 * kSmallestGap)
      timeline.notes.push_back(
          fmt::format("nothing is recorded from {} to {}", clock_text(from), clock_text(to)));
  }
}

}  // namespace

std::size_t Timeline::span_at(Duration at) const {
  const auto after = std::ranges::upper_bound(spans, at, {}, &Span::from);
  return after == spans.begin() ? 0 : after - spans.begin() - 1;
}

std::vector<Span> best_copy(std::vector<Span> segments) {
  std::ranges::stable_sort(segments, {}, &Span::from);
  std::vector<Span> cars;
  std::ranges::copy_if(segments, std::back_inserter(cars),
                       [](const Span& span) { return span.origin == Origin::kCar; });
  auto spans = cars;
  auto car = cars.begin();
  auto covered_to = Duration::min() / 2;
  for (const auto& live : segments) {
    for (auto from = std::max(live.from, covered_to);
         live.origin == Origin::kLive && from < live.to;) {
      while (car != cars.end() && car->to - kOverlap <= from) ++car;
      const auto to = car == cars.end() ? live.to : std::min(live.to, car->from);
      const bool whole = from - live.from < kSmallestGap && to == live.to && to > from;
      if (whole || to - from >= kSmallestGap)
        spans.push_back({live.file, live.origin, whole ? live.from : from, to, live.video});
      covered_to = from = to == live.to ? to : std::max(car->to - kOverlap, from + 1us);
    }
  }
  std::ranges::stable_sort(spans, {}, &Span::from);
  return spans;
}

OutingFolder open_outing(const fs::path& folder) {
  if (std::error_code ignored; !fs::is_directory(folder, ignored))
    fail("{} is not a folder; name an outing's folder", folder.string());
  const auto files = list_outing_files(folder);
  if (files.empty())
    fail("{} holds no outing (an outing's folder has a number for a name, and .mkv files in it)",
         folder.string());
  const auto manifest = read_manifest(folder);
  if (manifest && manifest->format > kOutingFormat) {
    fail("{} is in outing format {}, and this Pitlink reads up to format {}: update it",
         folder.string(), manifest->format, kOutingFormat);
  }
  return {files, manifest};
}

Timeline read_timeline(const fs::path& folder, int camera, std::ptrdiff_t newest) {
  const auto [files, manifest] = open_outing(folder);
  Timeline timeline{folder, manifest.value_or(Manifest{})};
  if (!manifest)
    timeline.notes.push_back(fmt::format(
        "{} is missing or damaged, so the car's name and the date are unknown", kManifestName));

  for (const auto& file : files) {
    if (file.kind == OutingFile::Kind::kSegment &&
        std::ranges::count(timeline.cameras, file.camera) == 0)
      timeline.cameras.push_back(file.camera);
  }
  std::ranges::sort(timeline.cameras);
  if (camera > 1 && std::ranges::count(timeline.cameras, camera) == 0)
    fail("{} holds nothing from camera {}", folder.string(), camera);
  for (const int candidate : camera == 0 ? timeline.cameras : std::vector{camera}) {
    auto spans = read_spans(timeline, files, candidate, newest);
    const bool has_pictures =
        std::ranges::any_of(spans, [](const Span& span) { return span.video.has_value(); });
    if (has_pictures || timeline.spans.empty()) {
      timeline.camera = candidate;
      timeline.spans = std::move(spans);
    }
    if (has_pictures) break;
  }
  note_gaps(timeline);
  timeline.events = read_outing_events(folder, timeline.end(), timeline.notes);
  if (timeline.notes.size() > kMaxNotes) {
    timeline.notes[kMaxNotes - 1] =
        fmt::format("and {} more", timeline.notes.size() - kMaxNotes + 1);
    timeline.notes.resize(kMaxNotes);
  }
  return timeline;
}

}  // namespace pitlink::pit
