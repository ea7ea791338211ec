// Two laps laid over each other by place on the track, of one outing or of two. Not thread-safe.
#pragma once

#include "common/telemetry/signals/trace.h"
#include "common/telemetry/timing/course.h"

namespace pitlink::pit {

class LapMatch {
 public:
  /// Both laps must be complete.
  LapMatch(const Course& course, const Lap& lap, const Course& other_course, const Lap& other);

  [[nodiscard]] const Lap& lap() const { return lap_; }
  /// When the other lap was at the place where this one is at `at`. Empty outside the lap.
  [[nodiscard]] std::optional<Duration> other_at(Duration at) const;
  /// The seconds that this lap has lost to the other since the line; below 0, gained.
  [[nodiscard]] const Trace& time_lost() const { return time_lost_; }

 private:
  Lap lap_;
  std::vector<Duration> other_times_;  ///< At even steps through the lap.
  Trace time_lost_;
};

}  // namespace pitlink::pit
