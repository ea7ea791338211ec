#include "pit/outings/analysis/chart_data.h"

#include "common/telemetry/math/names.h"

namespace pitlink::pit {
namespace {

constexpr std::size_t kMostFirstPlots = 4;
constexpr std::int64_t kMostMapSteps = 1500;

/// Calls `use` with each sample of `y`, and the value that `x` had then.
template <typename Use>
void for_each_pair(const Trace& x, const Trace& y, TimeRange range, const Use& use) {
  auto count = x.count_until(range.from);
  const auto end = y.count_until(range.to);
  for (auto index = y.count_until(range.from - 1us); index < end; ++index) {
    const auto sample = y[index];
    while (count < x.size() && x[count].at <= sample.at) ++count;
    if (count == 0) continue;
    const auto held = x[count - 1];
    if (sample.at == held.at || sample.at <= x.fresh_until(count - 1))
      use(held.value, sample.value);
  }
}

std::size_t cell_of(double value, const Spread& spread) {
  const double share = (value / 2 - spread.least / 2) / (spread.most / 2 - spread.least / 2);
  if (!std::isfinite(share)) return Scatter::kCells / 2;
  return std::min(static_cast<std::size_t>(share * Scatter::kCells), Scatter::kCells - 1);
}

}  // namespace

std::vector<std::vector<std::string>> plots_of(const Layout& layout) {
  auto plots = layout.charts.plots;
  if (!plots.empty()) return plots;
  const bool any_plot = std::ranges::any_of(layout.tiles, &Tile::plot);
  for (const auto& tile : layout.tiles) {
    if ((tile.plot || !any_plot) && !is_pattern(tile.channel) && plots.size() < kMostFirstPlots)
      plots.push_back({tile.channel});
  }
  if (plots.empty()) plots.push_back({gps_signal(GpsChannel::kSpeed).name});
  return plots;
}

std::optional<TimeRange> span_of(const Telemetry& telemetry) {
  TimeRange span{Duration::max(), Duration::min()};
  const auto include = [&](Duration first, Duration last) {
    span = {std::min(span.from, first), std::max(span.to, last)};
  };
  if (const auto& places = telemetry.course().places(); !places.empty())
    include(places.front().at, places.back().at);
  for (const auto& channel : telemetry.setup().layout.drawn_channels()) {
    for (const auto* signal : telemetry.signals_of(channel)) {
      if (const auto& trace = telemetry.trace(signal->name); trace.size() > 0)
        include(trace[0].at, trace[trace.size() - 1].at);
    }
  }
  return span.from <= span.to ? std::optional(span) : std::nullopt;
}

Spread spread_within(const Trace& trace, TimeRange range) {
  return trace.spread(trace.count_until(range.from - 1us), trace.count_until(range.to));
}

Scatter scatter_of(const Trace& x, const Trace& y, TimeRange range) {
  Scatter scatter{.x = spread_within(x, range), .y = spread_within(y, range)};
  if (const auto held = x.value_at(range.from)) scatter.x.add(*held);
  if (scatter.x.count == 0 || scatter.y.count == 0) return scatter;
  scatter.counts.resize(Scatter::kCells * Scatter::kCells);
  for_each_pair(x, y, range, [&](double across, double up) {
    ++scatter.counts[cell_of(up, scatter.y) * Scatter::kCells + cell_of(across, scatter.x)];
  });
  return scatter;
}

MapStretch stretch_of(const Telemetry& telemetry, TimeRange range, const std::string& channel) {
  const auto& course = telemetry.course();
  MapStretch stretch;
  if (course.places().empty()) return stretch;
  const auto from = course.place_at(range.from).at;
  const auto length = course.place_at(range.to).at - from;
  const auto count = std::clamp<std::int64_t>(length / 100ms, 100, kMostMapSteps);
  const auto& trace = telemetry.trace(channel);
  for (std::int64_t step = 0; step <= count; ++step) {
    const auto at = from + length * step / count;
    stretch.steps.push_back({course.place_at(at).point, telemetry.link_at(at), at});
    const auto spread = spread_within(trace, {at - length / count, at});
    const auto value = spread.count > 0 ? std::optional(spread.mean()) : trace.value_at(at);
    if (value) stretch.spread.add(*value);
    stretch.values.push_back(value);
  }
  return stretch;
}

std::optional<Duration> time_nearest(std::span<const TrackView::Step> steps, Point point,
                                     Duration now) {
  // Passes within this of each other are one piece of track, and further in time are two.
  constexpr double kSameTrackMetres = 4;
  constexpr Duration kOnePass = 2s;
  if (steps.empty()) return std::nullopt;
  const auto metres_to = [&](const TrackView::Step& step) { return std::abs(step.point - point); };
  const double reach = metres_to(std::ranges::min(steps, {}, metres_to)) + kSameTrackMetres;
  const auto pass = std::ranges::min(steps, {}, [&](const TrackView::Step& step) {
    return std::pair(metres_to(step) > reach, std::chrono::abs(step.at - now));
  });
  const auto nearest = std::ranges::min(steps, {}, [&](const TrackView::Step& step) {
    return std::pair(std::chrono::abs(step.at - pass.at) > kOnePass, metres_to(step));
  });
  return nearest.at;
}

}  // namespace pitlink::pit
