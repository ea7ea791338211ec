#include "pit/outings/footage/timeline.h"

#include <algorithm>
#include <set>

#include "common/outing/seal.h"
#include "common/sys/error.h"
#include "common/words/clock_text.h"
#include "pit/live/store/fill.h"
#include "pit/outings/footage/log_timeline.h"
#include "pit/outings/footage/outing_events.h"
#include "pit/outings/footage/segment_reader.h"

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

/// The stretch in which it has both picture and sound.
Span read_fill(const Fill& fill) {
  // A shorter pause in the car's pictures is better covered by those that came live.
  constexpr Duration kTrackHasEnded = 1s;
  Span span{.file = fill.path(), .successor = fill.folder / fill.segment.name()};
  SegmentReader reader(span.present_file());
  span.video = reader.video();
  std::optional<Duration> first_picture;
  std::optional<Duration> first_sound;
  Duration pictures_to{};
  Duration sound_to{};
  while (const auto packet = reader.next()) {
    const bool picture = packet->track == Track::kVideo;
    auto& first = picture ? first_picture : first_sound;
    first = first.value_or(packet->at);
    (picture ? pictures_to : sound_to) = packet->at + kSoundFrame;
  }
  span.from = first_picture.value_or(first_sound.value_or(0us));
  // The sound of late pictures went into the clusters before the fill's first.
  const auto without_sound = first_sound.value_or(span.from) - span.from;
  if (without_sound > kOverlap && without_sound < kTrackHasEnded) span.from += without_sound;
  if (!first_picture) pictures_to = sound_to;
  if (!first_sound) sound_to = pictures_to;
  const auto [earlier, later] = std::minmax(pictures_to, sound_to);
  span.to = later - earlier < kTrackHasEnded ? earlier : later;
  return span;
}

std::vector<Span> read_fills(std::vector<Fill> fills, int camera, std::ptrdiff_t newest) {
  std::erase_if(fills, [&](const Fill& fill) { return fill.segment.camera != camera; });
  std::vector<Span> spans;
  for (const auto& fill : fills) {
    if (fills.back().segment.number - fill.segment.number >= newest) continue;
    try {
      if (auto span = read_fill(fill); span.to > span.from) spans.push_back(std::move(span));
    } catch (const std::runtime_error&) {
      // Its transfer has only just begun.
      continue;
    }
  }
  return spans;
}

/// All of `better`, and of `others` what lies in its gaps. Both are in order.
std::vector<Span> fill_gaps(const std::vector<Span>& better, const std::vector<Span>& others) {
  auto spans = better;
  auto next = better.begin();
  auto covered_to = Duration::min() / 2;
  for (const auto& other : others) {
    for (auto from = std::max(other.from, covered_to); from < other.to;) {
      while (next != better.end() && next->to - kOverlap <= from) ++next;
      const auto to = next == better.end() ? other.to : std::min(other.to, next->from);
      const bool whole = from - other.from < kSmallestGap && to == other.to && to > from;
      if (whole || to - from >= kSmallestGap) {
        spans.push_back(other);
        spans.back().from = whole ? other.from : from;
        spans.back().to = to;
      }
      covered_to = from = to == other.to ? to : std::max(next->to - kOverlap, from + 1us);
    }
  }
  std::ranges::stable_sort(spans, {}, &Span::from);
  return spans;
}

std::vector<Span> read_spans(Timeline& timeline, std::vector<OutingFile> files,
                             const std::vector<Fill>& fills, int camera, std::ptrdiff_t newest) {
  const auto& folder = timeline.folder;
  auto segments = read_fills(fills, camera, newest);
  std::int64_t expected = 1;
  std::erase_if(files, [&](const OutingFile& file) {
    return file.kind != OutingFile::Kind::kSegment || file.camera != camera;
  });
  std::array<std::int64_t, 2> last{};
  for (const auto& file : files) last.at(static_cast<std::size_t>(file.origin)) = file.number;
  for (const auto& file : files) {
    if (last.at(static_cast<std::size_t>(file.origin)) - file.number >= newest) continue;
    if (file.origin == Origin::kCar) {
      if (expected < file.number)
        timeline.notes.push_back(fmt::format("a segment before {} is missing", file.name()));
      expected = file.number + 1;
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

const fs::path& Span::present_file() const {
  std::error_code ignored;
  return successor.empty() || fs::exists(file, ignored) ? file : successor;
}

std::vector<Span> best_copy(std::vector<Span> segments) {
  std::ranges::stable_sort(segments, {}, &Span::from);
  std::vector<Span> whole;
  std::vector<Span> fills;
  std::vector<Span> live;
  for (auto& span : segments) {
    if (span.origin == Origin::kLive) {
      live.push_back(std::move(span));
    } else if (span.successor.empty()) {
      whole.push_back(std::move(span));
    } else {
      fills.push_back(std::move(span));
    }
  }
  return fill_gaps(fill_gaps(whole, fills), live);
}

OutingFolder read_outing_folder(const fs::path& folder) {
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
  if (std::error_code ignored; fs::is_regular_file(folder, ignored))
    return read_log_timeline(folder);
  // Fills first: one that goes in the meantime has left its whole segment.
  const auto fills = list_fills(folder);
  const auto [files, manifest] = read_outing_folder(folder);
  Timeline timeline{folder, manifest.value_or(Manifest{})};
  if (!manifest)
    timeline.notes.push_back(fmt::format(
        "{} is missing or damaged, so the car's name and the date are unknown", kManifestName));

  std::set<int> cameras;
  for (const auto& file : files) {
    if (file.kind == OutingFile::Kind::kSegment) cameras.insert(file.camera);
  }
  for (const auto& fill : fills) cameras.insert(fill.segment.camera);
  timeline.cameras.assign(cameras.begin(), cameras.end());
  if (camera > 1 && std::ranges::count(timeline.cameras, camera) == 0)
    fail("{} holds nothing from camera {}", folder.string(), camera);
  for (const int candidate : camera == 0 ? timeline.cameras : std::vector{camera}) {
    auto spans = read_spans(timeline, files, fills, candidate, newest);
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
