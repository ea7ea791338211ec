// Tells which moments lie where in a segment, open or sealed, without reading its pictures.
#pragma once

#include <optional>

#include "common/sys/file.h"

namespace pitlink {

struct SegmentHead {
  Duration start{};      ///< Since the outing began, as are a cluster's times.
  Size size;             ///< Empty for a segment of sound alone.
  std::int64_t end = 0;  ///< Where the first cluster starts.
  /// A head for any run of this segment's clusters: it has no size, duration or table of contents.
  /// Sealing does not change it.
  Bytes open_form;
};

struct Cluster {
  std::int64_t offset = 0;
  std::int64_t end = 0;
  Duration from{};         ///< Its first picture's time, if it has one.
  Duration to{};           ///< The latest time among the blocks that were read.
  bool decodable = false;  ///< Needs nothing from earlier clusters.
  std::vector<Duration> pictures;
};

/// How many of a cluster's blocks to look at.
enum class Blocks : std::uint8_t { kToFirstPicture, kAll };

/// Empty for a file that is no segment, or in which no cluster has begun yet.
[[nodiscard]] std::optional<SegmentHead> read_segment_head(const File& file);

/// Empty unless a whole cluster starts at `offset`. The next one starts at its `end`.
[[nodiscard]] std::optional<Cluster> read_cluster(const File& file, const SegmentHead& head,
                                                  std::int64_t offset, Blocks blocks);

}  // namespace pitlink
