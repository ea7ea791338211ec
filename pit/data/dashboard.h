// What there is to draw of the data at one moment, for the window and for exported video.
#pragma once

#include "pit/data/telemetry.h"

namespace pitlink::pit {

constexpr std::size_t kPlotColumns = 140;
constexpr Duration kPlotSpan = 20s;

/// The least and the greatest value within one column of a plot.
using Extent = std::optional<std::pair<double, double>>;

struct Gauge {
  Tile tile;
  std::string text;  ///< The value, or why there is none.
  std::string unit;
  bool stale = true;
  bool has_value = false;
  bool alarm = false;
  std::vector<Extent> columns;  ///< Of a plot, oldest first.
  std::string other_text;       ///< At the same place in the lap that is compared.
  std::vector<Extent> other_columns;
};

struct TrackView {
  struct Step {
    Point point;
    LinkQuality link{};
  };

  Plane plane;
  std::vector<Step> path;
  std::optional<Point> car;
  bool stale = true;
  std::optional<std::pair<Point, Point>> line;
};

struct LapTimes {
  int number = 0;  ///< 0 before the line has been crossed.
  std::optional<Duration> current;
  std::optional<Duration> last;
  std::optional<Duration> best;
  std::optional<Duration> gap;  ///< To the best lap, or to the compared one. Positive is slower.
};

struct Dashboard {
  Gauge speed;
  std::vector<Gauge> gauges;
  TrackView track;
  LapTimes laps;
  /// The moment of the compared lap at which the car was at the same place.
  std::optional<Duration> other_at;
};

[[nodiscard]] Dashboard make_dashboard(const Telemetry& telemetry, Duration at,
                                       const std::optional<Lap>& compared = std::nullopt);

/// With these tiles in place of the layout's.
[[nodiscard]] Dashboard make_dashboard(const Telemetry& telemetry, const std::vector<Tile>& tiles,
                                       Duration at,
                                       const std::optional<Lap>& compared = std::nullopt);

/// "1:08.81", or a dash.
[[nodiscard]] std::string lap_text(std::optional<Duration> time, int decimals = 2);
/// "+0.35", or a dash.
[[nodiscard]] std::string gap_text(std::optional<Duration> gap);

}  // namespace pitlink::pit
