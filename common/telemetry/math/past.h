// What `smooth`, `rate`, `integral` and `per_lap` remember of their value, and make of it. All
// weigh by time. Not thread-safe.
#pragma once

#include <deque>

#include "common/telemetry/math/formula.h"

namespace pitlink {

class Past {
 public:
  struct Sample {
    Duration at{};
    double value = 0;
    Duration gap{};         ///< Of the integrals that it comes from.
    bool is_short = false;  ///< Its time counts as an integral's gap.
  };

  /// Empty while there is no result. `lap_began` may be told some seconds late.
  [[nodiscard]] std::optional<Sample> add(const Formula& formula, Sample sample,
                                          Duration fresh_until, Duration lap_began);
  /// The time before the first sample counts as a gap.
  void note_missed_start() { missed_start_ = true; }

 private:
  [[nodiscard]] double smooth(Sample sample, Duration window);
  [[nodiscard]] std::optional<double> rate(Sample sample);
  [[nodiscard]] Sample since_lap_began(Sample sample, Duration lap_began);

  std::deque<Sample> samples_;
  Duration fresh_until_ = Duration::min();  ///< Of the last.
  long double sum_ = 0;                     ///< Over seconds.
  Duration gap_{};
  bool missed_start_ = false;
  std::optional<Sample> lap_base_;
  Duration lap_began_ = Duration::min();
};

}  // namespace pitlink
