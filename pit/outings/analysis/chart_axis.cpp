#include "pit/outings/analysis/chart_axis.h"

#include <fmt/format.h>

#include "common/words/clock_text.h"

namespace pitlink::pit {
namespace {

constexpr double kLeastSeconds = 0.02;
constexpr double kLeastMetres = 1;

std::vector<double> multiples_of(double step, double low, double high) {
  std::vector<double> multiples;
  const double first = std::ceil(low / step);
  for (int count = 0; count < 1000 && (first + count) * step <= high; ++count)
    multiples.push_back((first + count) * step + 0.0);
  return multiples;
}

double round_step(double least) {
  const double decade = std::pow(10, std::floor(std::log10(least)));
  for (const double factor : {1, 2, 5}) {
    if (factor * decade >= least) return factor * decade;
  }
  return 10 * decade;
}

double clock_step(double least) {
  if (least <= 10) return round_step(least);
  for (const double seconds : {15, 30, 60, 120, 300, 600, 1800}) {
    if (seconds >= least) return seconds;
  }
  return 3600 * round_step(std::max(least / 3600, 1.0));
}

}  // namespace

std::vector<double> round_steps(double low, double high, int at_most) {
  const double least = (high - low) / std::max(at_most, 1);
  return std::isnormal(least) && least > 0 ? multiples_of(round_step(least), low, high)
                                           : std::vector<double>();
}

ChartAxis::ChartAxis(TimeRange shown, const Course* course, Duration origin)
    : shown_(shown), course_(course) {
  if (course_ != nullptr &&
      (course_->places().empty() || x_of(shown.to) - x_of(shown.from) < kLeastMetres / 2))
    course_ = nullptr;
  origin_ = x_of(origin);
  from_ = x_of(shown.from);
  to_ = std::max(x_of(shown.to), from_ + 1e-6);
}

double ChartAxis::x_of(Duration at) const {
  return by_distance() ? course_->place_at(at).metres : to_seconds(at);
}

Duration ChartAxis::time_of(double x) const {
  return by_distance() ? course_->path().at_metres(x).at : from_seconds(x);
}

Duration ChartAxis::time_at(double share) const {
  if (share <= 0) return shown_.from;
  if (share >= 1) return shown_.to;
  return std::clamp(time_of(std::lerp(from_, to_, share)), shown_.from, shown_.to);
}

Edges ChartAxis::edges(std::size_t columns) const {
  Edges edges;
  for (std::size_t edge = 0; edge <= columns; ++edge)
    edges.emplace_back(time_at(static_cast<double>(edge) / static_cast<double>(columns)));
  return edges;
}

std::vector<ChartAxis::Tick> ChartAxis::ticks(int at_most) const {
  const double least = (to_ - from_) / std::max(at_most, 1);
  const double step = by_distance() ? round_step(least) : clock_step(least);
  const int decimals = std::clamp(static_cast<int>(std::ceil(-std::log10(step) - 1e-9)), 0, 3);
  std::vector<Tick> ticks;
  for (const double x : multiples_of(step, from_ - origin_, to_ - origin_)) {
    auto text = fmt::format("{:.{}f} m", x, decimals);
    if (!by_distance()) {
      text = (x < 0 ? "-" : "") + clock_text(from_seconds(std::abs(x)), decimals > 0);
      if (decimals > 0) text.resize(text.size() - 3 + decimals);
    }
    ticks.push_back({(x + origin_ - from_) / (to_ - from_), std::move(text)});
  }
  return ticks;
}

TimeRange ChartAxis::zoomed(double factor, double share, TimeRange whole) const {
  const double span =
      std::max((to_ - from_) * factor, by_distance() ? kLeastMetres : kLeastSeconds);
  return range_from(std::lerp(from_, to_, share) - share * span, span, whole);
}

TimeRange ChartAxis::panned(double by_share, TimeRange whole) const {
  return range_from(from_ + by_share * (to_ - from_), to_ - from_, whole);
}

TimeRange ChartAxis::range_from(double from, double span, TimeRange whole) const {
  const double least = x_of(whole.from);
  const double most = x_of(whole.to);
  if (span >= most - least) return whole;
  from = std::clamp(from, least, most - span);
  return {time_of(from), time_of(from + span)};
}

}  // namespace pitlink::pit
