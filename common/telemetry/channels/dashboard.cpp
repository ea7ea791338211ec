#include "common/telemetry/channels/dashboard.h"

#include <fmt/format.h>

#include <cmath>

#include "common/telemetry/math/names.h"

namespace pitlink {
namespace {

// Some laps. Older ones would only be covered by these.
constexpr std::size_t kMostSteps = 6000;
constexpr double kLeastStepMetres = 1.5;
constexpr double kLongestOutLapMetres = 1500;

/// The compared lap, and where in it each edge of a plot lies.
struct OtherLap {
  const Telemetry& telemetry;
  Edges edges;
};

/// Cells differ by little, so the bars start just below the lowest.
std::pair<double, double> scale_of(const std::vector<Bar>& bars) {
  Spread spread;
  for (const auto& bar : bars) {
    if (bar.value) spread.add(*bar.value);
  }
  const double room =
      std::max({(spread.most - spread.least) / 3, std::abs(spread.most) / 100, 1e-9});
  return {spread.least - room, spread.most};
}

void add_bars(Gauge& gauge, const Telemetry& telemetry, Duration at) {
  const auto& signals = telemetry.signals_of(gauge.tile.channel);
  // Each message may call its cells the same.
  const bool own_names_do = std::ranges::adjacent_find(signals, {}, [](auto* each) {
                              return own_name(each->name);
                            }) == signals.end();
  for (const auto* signal : signals) {
    const auto& trace = telemetry.trace(signal->name);
    auto& bar = gauge.bars.emplace_back(
        Bar{.name = own_names_do ? std::string(own_name(signal->name)) : signal->name});
    const auto count = trace.count_until(at);
    if (count == 0) continue;
    bar.value = trace[count - 1].value;
    bar.stale = at > trace.fresh_until(count - 1);
    const auto is_on = [&](Level level) {
      return !bar.stale && telemetry.limits().is_on(gauge.tile, level, *signal, *bar.value, at);
    };
    bar.alarm = is_on(Level::kAlarm);
    bar.warning = is_on(Level::kWarning);
    gauge.warning = gauge.warning || bar.warning;
    gauge.has_value = true;
    gauge.stale = gauge.stale && bar.stale;
    gauge.alarm = gauge.alarm || bar.alarm;
  }
  if (!gauge.has_value) return;
  const auto never_came = static_cast<int>(
      std::ranges::count_if(gauge.bars, [](const Bar& bar) { return !bar.value; }));
  const auto silent = static_cast<int>(std::ranges::count(gauge.bars, true, &Bar::stale));
  if (silent > 0)
    gauge.shortfall = Shortfall{static_cast<int>(signals.size()), never_came, silent - never_came};
  const auto extreme = [&](double sign) {
    const auto bar = std::ranges::min_element(gauge.bars, {}, [&](const Bar& each) {
      return std::pair(!each.value, sign * each.value.value_or(0));
    });
    return std::pair(bar, signals[bar - gauge.bars.begin()]->text_of(*bar->value));
  };
  const auto [lowest, low_text] = extreme(1);
  const auto [highest, high_text] = extreme(-1);
  gauge.bar_scale = scale_of(gauge.bars);
  gauge.value = *lowest->value;
  gauge.text = low_text + " to " + high_text;
  gauge.lowest = lowest->name + " " + low_text;
  gauge.highest = highest->name + " " + high_text;
}

Gauge make_gauge(const Telemetry& telemetry, const Tile& tile, const Edges& edges,
                 const OtherLap& other) {
  const auto& signals = telemetry.signals_of(tile.channel);
  if (signals.empty()) {
    const bool wrong = telemetry.setup().catalogue->math()->problems().contains(tile.channel);
    return {tile, wrong ? "wrong" : "no DBC"};
  }
  const auto& signal = *signals.front();
  const auto at = *edges.back();
  Gauge gauge{tile, "–", signal.unit};
  if (is_pattern(tile.channel)) {
    add_bars(gauge, telemetry, at);
    return gauge;
  }
  const auto& trace = telemetry.trace(tile.channel);
  if (const auto sample = trace.latest(at)) {
    gauge.text = signal.text_of(sample->value);
    gauge.value = sample->value;
    gauge.has_value = true;
    gauge.stale = trace.stale(at);
    const auto is_on = [&](Level level) {
      return !gauge.stale && telemetry.limits().is_on(tile, level, signal, sample->value, at);
    };
    gauge.alarm = is_on(Level::kAlarm);
    gauge.warning = is_on(Level::kWarning);
    gauge.shortfall = trace.shortfall_at(at);
  }
  if (tile.plot) gauge.columns = columns_of(trace, edges);
  if (other.edges.empty()) return gauge;
  const auto& other_trace = other.telemetry.trace(tile.channel);
  const auto other_value = other_trace.value_at(*other.edges.back());
  gauge.other_text = other_value ? signal.text_of(*other_value) : "–";
  if (tile.plot) gauge.other_columns = columns_of(other_trace, other.edges);
  return gauge;
}

void add_labels(std::vector<Gauge>& gauges) {
  std::vector<std::string> names(gauges.size());
  std::ranges::transform(gauges, names.begin(),
                         [](const auto& gauge) { return gauge.tile.channel; });
  auto labels = label_apart(names);
  for (std::size_t index = 0; index < gauges.size(); ++index) {
    const auto& own = gauges[index].tile.label;
    gauges[index].label = own.empty() ? std::move(labels[index]) : Label{own};
  }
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
      view.path.push_back({place.point, telemetry.link_at(place.at), place.at});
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
  view.gates = course.gates();
  if (const auto& record = telemetry.record();
      record && is_near(view.gates, view.plane.position_of(places.back().point))) {
    for (const auto& place : record->course.places())
      view.outline.push_back(view.plane.point_of(record->course.plane().position_of(place.point)));
  }
  return view;
}

LapTimes time_laps(const Telemetry& telemetry, Duration at, const std::optional<Lap>& compared,
                   const Course& compared_course) {
  const auto& course = telemetry.course();
  LapTimes times;
  const auto& record = telemetry.record();
  const auto* best = record ? &record->lap : nullptr;
  const auto* best_course = record ? &record->course : nullptr;
  const auto& laps = course.laps();
  const std::span done(laps.begin(), std::ranges::upper_bound(laps, at, {}, &Lap::to));
  if (!done.empty()) {
    if (done.back().sure()) times.last = done.back().time;
    times.last_doubt = done.back().doubt;
  }
  if (const auto* own = summarise(done).best;
      own != nullptr && (best == nullptr || own->time <= best->time)) {
    best = own;
    best_course = &course;
  }
  if (best != nullptr) times.best = best->time;
  const auto& timing = course.timing();
  // On the way out, it is no news that a line has not been crossed.
  if (!timing.advice.empty() &&
      (!timing.laps.empty() || course.places().back().metres > kLongestOutLapMetres))
    times.advice = timing.advice.front();
  const auto lap = course.lap_at(at);
  if (!lap) return times;
  times.number = lap->number;
  times.current = at - lap->from;
  const auto known_to = std::min(at, course.places().back().at);
  const auto* other = compared ? &*compared : best;
  if (other == nullptr || at - known_to >= 3s) return times;
  times.gap =
      course.time_lost(known_to, lap->from, *other, compared ? compared_course : *best_course);
  return times;
}

}  // namespace

std::vector<Extent> columns_of(const Trace& trace, const Edges& edges) {
  std::vector<Extent> columns(edges.size() - 1);
  std::size_t end = 0;
  for (std::size_t index = 0; index < columns.size(); ++index) {
    const auto from = edges[index];
    const auto to = edges[index + 1];
    if (!from || !to) continue;
    auto first = index > 0 && edges[index - 1] ? end : trace.count_until(*from);
    end = trace.count_until(*to);
    first = std::min(first, end);
    // The value before joins this column to the last, unless there is a hole in between.
    if (first > 0 && (first < end ? *from : *to) <= trace.fresh_until(first - 1)) --first;
    if (const auto spread = trace.spread(first, end); spread.count > 0)
      columns[index] = {spread.least, spread.most};
  }
  return columns;
}

Dashboard make_dashboard(const Telemetry& telemetry, Duration at,
                         const std::optional<Lap>& compared, const Telemetry* other) {
  return make_dashboard(telemetry, telemetry.setup().layout.tiles, at, compared, other);
}

Dashboard make_dashboard(const Telemetry& telemetry, const std::vector<Tile>& tiles, Duration at,
                         const std::optional<Lap>& compared, const Telemetry* other) {
  const auto& course = telemetry.course();
  const auto lap = compared ? course.lap_at(at) : std::nullopt;
  Edges edges;
  OtherLap other_lap{other != nullptr ? *other : telemetry};
  const auto& other_course = other_lap.telemetry.course();
  constexpr auto kColumn = kPlotSpan / static_cast<int>(kPlotColumns);
  for (int before = kPlotColumns - 1; before >= -1; --before) {
    // Columns keep their times while the plot scrolls, or its peaks would flicker.
    const auto edge = std::min(at, (at / kColumn - before) * kColumn);
    edges.emplace_back(edge);
    if (!lap) continue;
    other_lap.edges.push_back(edge < lap->from ? std::nullopt
                                               : std::optional(course.same_place(
                                                     edge, lap->from, *compared, &other_course)));
  }
  Dashboard board{
      .speed = make_gauge(telemetry, {gps_signal(GpsChannel::kSpeed).name}, edges, other_lap),
      .track = view_track(telemetry, at),
      .laps = time_laps(telemetry, at, compared, other_course),
      .other_at = lap ? other_lap.edges.back() : std::nullopt};
  for (const auto& tile : tiles)
    board.gauges.push_back(make_gauge(telemetry, tile, edges, other_lap));
  add_labels(board.gauges);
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

}  // namespace pitlink
