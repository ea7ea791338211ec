// The values that belong beside a replay's picture: the live ones from back then, or where those
// are no longer kept, the recording's. For one thread.
#pragma once

#include "common/sys/time_range.h"
#include "common/sys/worker.h"
#include "pit/live/sensors/live_sensors.h"

namespace pitlink::pit {

class ReplayValues {
 public:
  ReplayValues(fs::path folder, TimeRange range) : folder_(std::move(folder)), range_(range) {}

  /// The gauges are empty while the recording is being read.
  [[nodiscard]] Dashboard at(Duration moment, const LiveSensors& live);

 private:
  fs::path folder_;
  TimeRange range_;
  Guarded<std::optional<Telemetry>> recorded_;
  std::jthread reader_;
};

}  // namespace pitlink::pit
