// The horizontal axis of review's plots: a stretch of the outing, by time or by distance. For the
// thread of its course.
#pragma once

#include "common/sys/time_range.h"
#include "common/telemetry/channels/dashboard.h"

namespace pitlink::pit {

class ChartAxis {
 public:
  struct Tick {
    double share = 0;
    std::string text;
  };

  /// Without a `course`, or where the car did not move, by time. Its figures count from `origin`.
  ChartAxis(TimeRange shown, const Course* course, Duration origin);

  [[nodiscard]] bool by_distance() const { return course_ != nullptr; }
  /// From 0 at the left to 1 at the right.
  [[nodiscard]] double share_of(Duration at) const { return (x_of(at) - from_) / (to_ - from_); }
  [[nodiscard]] Duration time_at(double share) const;
  [[nodiscard]] Edges edges(std::size_t columns) const;
  [[nodiscard]] std::vector<Tick> ticks(int at_most) const;

  /// Both stay within `whole`. A factor below 1 zooms in, and what is at `share` stays there.
  [[nodiscard]] TimeRange zoomed(double factor, double share, TimeRange whole) const;
  [[nodiscard]] TimeRange panned(double by_share, TimeRange whole) const;

 private:
  [[nodiscard]] double x_of(Duration at) const;
  [[nodiscard]] Duration time_of(double x) const;
  [[nodiscard]] TimeRange range_from(double from, double span, TimeRange whole) const;

  TimeRange shown_;
  const Course* course_;
  double origin_ = 0;
  double from_ = 0;
  double to_ = 1;
};

/// Round numbers from `low` to `high`: 1, 2 or 5 times a power of ten apart.
[[nodiscard]] std::vector<double> round_steps(double low, double high, int at_most);

}  // namespace pitlink::pit
