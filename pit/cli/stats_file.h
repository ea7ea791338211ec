// Writes the pit's state as one line of JSON at a time. The fields are listed in docs/pit.md.
#pragma once

#include "pit/control/controller.h"

namespace pitlink::pit {

class StatsFile {
 public:
  /// An empty name writes nothing.
  explicit StatsFile(const std::string& name);

  void write(const PitState& state, const LiveSensors& sensors);
  /// Nothing while there is no car.
  void write(Controller& controller, std::optional<Duration> display_delay = std::nullopt);

 private:
  Descriptor out_;
  Time began_ = now();
};

}  // namespace pitlink::pit
