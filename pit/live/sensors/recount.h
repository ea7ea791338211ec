// Works the live sums over time out again from the outing's start, for a telemetry that has not had
// all of it. Not thread-safe.
#pragma once

#include "common/telemetry/channels/telemetry.h"

namespace pitlink::pit {

class Recount {
 public:
  /// The car's log is known to have begun by `began_by`. If the recording begins later, the sums
  /// say so.
  Recount(const DataSetup& setup, Duration began_by);

  /// Passes over a reading that it has had.
  void add(const Reading& reading);
  /// The time of the last.
  [[nodiscard]] Duration reached() const { return std::max(frame_at_, sentence_at_); }
  [[nodiscard]] Telemetry& telemetry() { return telemetry_; }

 private:
  Telemetry telemetry_;
  Duration began_by_;
  Duration frame_at_ = -1us;
  Duration sentence_at_ = -1us;
  Duration tidied_at_{};
};

}  // namespace pitlink::pit
