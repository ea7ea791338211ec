#include "pit/data/dashboard.h"

#include <fmt/format.h>

#include <cmath>

namespace pitlink::pit {
namespace {

// Some laps. Older ones would only be covered by these.
constexpr std::size_t kMostSteps = 6000;
constexpr double kLeastStepMetres = 1.5;

/// The times between a plot's columns. Empty where the compared lap has no such place.
using Edges = std::vector<std::optional<Duration>>;

std::vector<Extent> columns_of(const Trace& trace, const Edges& edges) {
  std::vector<Extent> columns(edges.size() - 1);
  for (std::size_t index = 0; index < columns.size(); ++index) {
    const auto from = edges[index];
    const auto to = edges[index + 1];
    if (!from || !to) continue;
    const auto end = trace.count_until(*to);
    auto first = std::min(trace.count_until(*from), end);
    // The value before joins this column to the last, unless there is a hole in between.
    if (first > 0 && !trace.stale(first < end ? *from : *to)) --first;
    for (; first < end; ++first) {
      const double value = trace[first].value;
      const auto [low, high] = columns[index].value_or(std::pair(value, value));
      columns[index] = {std::min(low, value), std::max(high, value)};
    }
  }
  return columns;
}

Gauge make_gauge(const Telemetry& telemetry, const Tile& tile, const Edges& edges,
                 const Edges& other_edges) {
  const auto* signal = telemetry.setup().catalogue->find(tile.channel);
  if (signal == nullptr) return {tile, "no DBC"};
  const auto& trace = telemetry.trace(tile.channel);
  const auto text_at = [&](Duration at) {
    const auto sample = trace.latest(at);
    return sample ? signal->text_of(sample->value) : "–";
  };
  const auto at = *edges.back();
  Gauge gauge{tile, text_at(at), signal->unit, trace.stale(at), trace.latest(at).has_value()};
  gauge.alarm = !gauge.stale && tile.alarmed_by(trace.latest(at)->value);
  if (tile.plot) gauge.columns = columns_of(trace, edges);
  if (other_edges.empty()) return gauge;
  gauge.other_text = text_at(*other_edges.back());
  if (tile.plot) gauge.other_columns = columns_of(trace, other_edges);
  return gauge;
}

TrackView view_track(const Telemetry& telemetry, Duration at) {
  const auto& course = telemetry.course();
  const auto& places = course.places();
  if (places.empty()) return {};
  TrackView view{course.plane()};
  // In review, later laps would cover the link's quality in this one.
  const auto& laps = course.laps();
  const auto lap = std::ranges::upper_bound(laps, at, {}, &Lap::to);
  const auto until = lap != laps.end() ? lap->to : std::max(at, places.front().at + 3min);
  const auto end =
      std::min(std::ranges::upper_bound(places, until, {}, &Course::Place::at) - places.begin() + 1,
               std::ssize(places));
  for (auto index = end - 1; index >= 0 && view.path.size() < kMostSteps; --index) {
    const auto& place = places[static_cast<std::size_t>(index)];
    if (view.path.empty() ||
        std::norm(place.point - view.path.back().point) >= kLeastStepMetres * kLeastStepMetres)
      view.path.push_back({place.point, telemetry.link_at(place.at)});
  }
  std::ranges::reverse(view.path);
  const auto& latitudes = telemetry.trace(gps_signal(GpsChannel::kLatitude).name);
  const auto latitude = latitudes.latest(at);
  const auto longitude = telemetry.trace(gps_signal(GpsChannel::kLongitude).name).latest(at);
  view.stale = latitudes.stale(at);
  if (latitude && longitude)
    view.car = at <= places.back().at ? course.place_at(at).point
                                      : view.plane.point_of({latitude->value, longitude->value});
  if (const auto& line = course.line())
    view.line = {view.plane.point_of(line->from), view.plane.point_of(line->to)};
  return view;
}

LapTimes time_laps(const Course& course, Duration at, const std::optional<Lap>& compared) {
  LapTimes times;
  std::optional<Lap> best;
  for (const auto& lap : course.laps()) {
    if (lap.to > at) break;
    times.last = lap.time;
    if (!best || lap.time < best->time) best = lap;
  }
  if (best) times.best = best->time;
  const auto lap = course.lap_at(at);
  if (!lap) return times;
  times.number = lap->number;
  times.current = at - lap->from;
  const auto known_to = std::min(at, course.places().back().at);
  if (const auto other = compared ? compared : best; other && at - known_to < 3s)
    times.gap =
        (known_to - lap->from) - (course.same_place(known_to, lap->from, *other) - other->from);
  return times;
}

}  // namespace

Dashboard make_dashboard(const Telemetry& telemetry, Duration at,
                         const std::optional<Lap>& compared) {
  return make_dashboard(telemetry, telemetry.setup().layout.tiles, at, compared);
}

Dashboard make_dashboard(const Telemetry& telemetry, const std::vector<Tile>& tiles, Duration at,
                         const std::optional<Lap>& compared) {
  const auto& course = telemetry.course();
  const auto lap = compared ? course.lap_at(at) : std::nullopt;
  Edges edges;
  Edges other_edges;
  constexpr auto kColumn = kPlotSpan / static_cast<int>(kPlotColumns);
  for (int before = kPlotColumns - 1; before >= -1; --before) {
    // Columns keep their times while the plot scrolls, or its peaks would flicker.
    const auto edge = std::min(at, (at / kColumn - before) * kColumn);
    edges.emplace_back(edge);
    if (lap)
      other_edges.push_back(edge < lap->from
                                ? std::nullopt
                                : std::optional(course.same_place(edge, lap->from, *compared)));
  }
  Dashboard board{
      .speed = make_gauge(telemetry, {gps_signal(GpsChannel::kSpeed).name}, edges, other_edges),
      .track = view_track(telemetry, at),
      .laps = time_laps(course, at, compared),
      .other_at = lap ? other_edges.back() : std::nullopt};
  for (const auto& tile : tiles)
    board.gauges.push_back(make_gauge(telemetry, tile, edges, other_edges));
  return board;
}

std::string lap_text(std::optional<Duration> time, int decimals) {
  if (!time) return "–";
  const double grain = std::pow(10, decimals);
  const double seconds = std::round(to_seconds(*time) * grain) / grain;
  return fmt::format("{:.0f}:{:0{}.{}f}", std::floor(seconds / 60), std::fmod(seconds, 60),
                     3 + decimals, decimals);
}

std::string gap_text(std::optional<Duration> gap) {
  return gap ? fmt::format("{:+.2f}", std::round(to_seconds(*gap) * 100) / 100 + 0.0) : "–";
}

}  // namespace pitlink::pit
