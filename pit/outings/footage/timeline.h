// An outing as one stretch of time, made of the best copy of each moment.
#pragma once

#include "common/outing/event.h"
#include "common/outing/manifest.h"
#include "common/outing/outing_files.h"
#include "common/outing/track_packet.h"

namespace pitlink::pit {

/// A segment, or the part of one that is used.
struct Span {
  fs::path file;
  Origin origin = Origin::kCar;
  Duration from{};
  Duration to{};
  std::optional<VideoFormat> video;
  /// For a fill: the whole segment, which takes its place once it has been copied.
  fs::path successor;

  [[nodiscard]] const fs::path& present_file() const;
};

struct Timeline {
  fs::path folder;
  Manifest manifest;
  int camera = 1;
  std::vector<int> cameras;        ///< All that the outing has.
  std::vector<Span> spans;         ///< In order. Neighbours overlap by a frame or two at most.
  std::vector<Event> events;       ///< In order. An outage is a `kLinkDown` with its length.
  std::vector<std::string> notes;  ///< What is missing or damaged.
  /// Whether a segment that can no longer be read is an error, or is passed over.
  bool strict = false;

  [[nodiscard]] Duration begin() const { return spans.empty() ? 0us : spans.front().from; }
  [[nodiscard]] Duration end() const { return spans.empty() ? 0us : spans.back().to; }
  /// The last span that starts at or before `at`, or else the first. There must be one.
  [[nodiscard]] std::size_t span_at(Duration at) const;
};

struct OutingFolder {
  std::vector<OutingFile> files;
  std::optional<Manifest> manifest;
};
/// Throws for a folder that is no outing, or one of a newer format.
[[nodiscard]] OutingFolder read_outing_folder(const fs::path& folder);

/// Reads all that can be read. Throws only as `read_outing_folder` does, and for a camera that it
/// lacks. A bare CAN or GPS log is one span without a file. Camera 0 is the first that has
/// pictures. `newest` limits the segments of each origin.
[[nodiscard]] Timeline read_timeline(const fs::path& folder, int camera = 0,
                                     std::ptrdiff_t newest = PTRDIFF_MAX);

/// The car's segments whole, fills where they leave a gap, and the live ones where both do.
[[nodiscard]] std::vector<Span> best_copy(std::vector<Span> segments);

}  // namespace pitlink::pit
