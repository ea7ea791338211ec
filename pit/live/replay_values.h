// The values that belong beside a replay's picture: the live ones from back then, or where those
// are no longer kept, the recording's. For one thread.
#pragma once

#include "pit/data/live_sensors.h"
#include "pit/options.h"

namespace pitlink::pit {

class ReplayValues {
 public:
  ReplayValues(fs::path folder, TimeRange range) : folder_(std::move(folder)), range_(range) {}

  /// The gauges are empty while the recording is being read.
  [[nodiscard]] Dashboard at(Duration moment, const LiveSensors& live, const DataSetup& setup);

 private:
  fs::path folder_;
  TimeRange range_;
  Guarded<std::optional<Telemetry>> recorded_;
  std::jthread reader_;
};

}  // namespace pitlink::pit
