// What there is to draw of the data at one moment, for the window and for exported video.
#pragma once

#include "common/telemetry/channels/labels.h"
#include "common/telemetry/channels/telemetry.h"

namespace pitlink {

constexpr std::size_t kPlotColumns = 140;
constexpr Duration kPlotSpan = 20s;

/// The least and the greatest value within one column of a plot.
using Extent = std::optional<std::pair<double, double>>;
/// The times between a plot's columns. Empty where there is no such moment.
using Edges = std::vector<std::optional<Duration>>;

/// One of the channels that a pattern gathers.
struct Bar {
  std::string name;
  std::optional<double> value;
  bool stale = true;
  bool alarm = false;
  bool warning = false;
};

struct Gauge {
  Tile tile;
  std::string text;  ///< The value, or why there is none. Of bars, the lowest and the highest.
  std::string unit;
  bool stale = true;
  bool has_value = false;
  bool alarm = false;
  std::vector<Extent> columns;  ///< Of a plot, oldest first.
  std::string other_text;       ///< At the same place in the lap that is compared.
  std::vector<Extent> other_columns;
  Label label;
  double value = 0;
  std::vector<Bar> bars;
  std::pair<double, double> bar_scale{0, 1};  ///< The values at their foot and their top.
  std::string lowest;                         ///< "Cell17 2.91".
  std::string highest;
  bool warning = false;
  Shortfall shortfall;
};

struct TrackView {
  struct Step {
    Point point;
    LinkQuality link{};
    Duration at{};
  };

  Plane plane;
  std::vector<Step> path;
  std::optional<Point> car;
  bool stale = true;
  std::optional<std::pair<Point, Point>> line;
  Gates gates;                 ///< All the lines that count.
  std::vector<Point> outline;  ///< The saved track, to show before the car has driven it.
};

struct LapTimes {
  int number = 0;  ///< 0 before the line has been crossed.
  std::optional<Duration> current;
  std::optional<Duration> last;  ///< Empty, too, when it cannot be trusted.
  std::optional<Duration> best;
  std::optional<Duration> gap;  ///< To the best lap, or to the compared one. Positive is slower.
  std::string last_doubt;       ///< Why the last lap has no time.
  std::string advice;           ///< What to change about the lines.
};

struct Dashboard {
  Gauge speed;
  std::vector<Gauge> gauges;
  TrackView track;
  LapTimes laps;
  /// The moment of the compared lap at which the car was at the same place.
  std::optional<Duration> other_at;
};

/// The compared lap may be one of another outing, whose telemetry is then `other`.
[[nodiscard]] Dashboard make_dashboard(const Telemetry& telemetry, Duration at,
                                       const std::optional<Lap>& compared = std::nullopt,
                                       const Telemetry* other = nullptr);

/// No sample is left out, however many fall into one column.
[[nodiscard]] std::vector<Extent> columns_of(const Trace& trace, const Edges& edges);

/// With these tiles in place of the layout's.
[[nodiscard]] Dashboard make_dashboard(const Telemetry& telemetry, const std::vector<Tile>& tiles,
                                       Duration at,
                                       const std::optional<Lap>& compared = std::nullopt,
                                       const Telemetry* other = nullptr);

/// "1:08.81", or a dash.
[[nodiscard]] std::string lap_text(std::optional<Duration> time, int decimals = 2);
/// "+0.35", or a dash.
[[nodiscard]] std::string gap_text(std::optional<Duration> gap);

}  // namespace pitlink
