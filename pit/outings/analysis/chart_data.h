// What review's plots, XY plot and map draw of a stretch of an outing. For the telemetry's thread.
#pragma once

#include "common/sys/time_range.h"
#include "common/telemetry/channels/dashboard.h"

namespace pitlink::pit {

/// The layout's plots. Until it has any, one for each of the first tiles, or for the GPS's speed.
[[nodiscard]] std::vector<std::vector<std::string>> plots_of(const Layout& layout);

/// From the first sample or fix to the last. Empty when there is none.
[[nodiscard]] std::optional<TimeRange> span_of(const Telemetry& telemetry);
[[nodiscard]] Spread spread_within(const Trace& trace, TimeRange range);

/// One channel against another. Each sample of `y` counts, so that a lone one far out still shows.
struct Scatter {
  static constexpr std::size_t kCells = 200;

  Spread x;
  Spread y;
  std::vector<std::uint32_t> counts;  ///< `kCells` rows, from the least y up. None without samples.
};
[[nodiscard]] Scatter scatter_of(const Trace& x, const Trace& y, TimeRange range);

struct MapStretch {
  std::vector<TrackView::Step> steps;
  std::vector<std::optional<double>> values;  ///< The channel's mean on the way to each step.
  Spread spread;                              ///< Of those.
};
[[nodiscard]] MapStretch stretch_of(const Telemetry& telemetry, TimeRange range,
                                    const std::string& channel);
/// Where the path passes more than once, the pass that is nearest in time to `now`.
[[nodiscard]] std::optional<Duration> time_nearest(std::span<const TrackView::Step> steps,
                                                   Point point, Duration now);

}  // namespace pitlink::pit
