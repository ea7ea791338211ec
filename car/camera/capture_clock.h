// Gives each frame its time of capture, from a driver's stamps that may be wrong. Not thread-safe.
//
// A stamp is better than the time of arrival, which has the scheduler's jitter in it. But stamps
// may come from another clock, stand still, or jump when a driver loses track of the camera's own
// clock. So a stamp counts only if it is possible: after the frame before, not in the future, and
// not long before the last moment at which the driver had no frame ready. One that is not is moved
// to where the usual delay puts it, and those after it by as much, which keeps their spacing.
#pragma once

#include <optional>

#include "proto/units.h"

namespace pitlink::car {

class CaptureClock {
 public:
  struct Arrival {
    std::optional<Time> stamp;  ///< Empty when it is not meant to be on our clock.
    Time arrived;
    std::optional<Time> none_ready;  ///< When the driver last had no frame, if that is known.
  };

  /// Never steps back. `period` is the camera's nominal one.
  [[nodiscard]] Time time_of(const Arrival& frame, Duration period);

 private:
  [[nodiscard]] bool is_possible(Time time, const Arrival& frame, Duration period) const;

  std::optional<Time> last_;
  Duration usual_delay_{};
  Duration correction_{};
};

}  // namespace pitlink::car
