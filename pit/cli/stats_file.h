// Writes the pit's state as one line of JSON at a time. The fields are listed in docs/pit.md.
#pragma once

#include "pit/control/controller.h"
#include "pit/web/web_server.h"

namespace pitlink::pit {

class StatsFile {
 public:
  /// An empty name writes nothing.
  explicit StatsFile(const std::string& name);

  void write(const PitState& state, SensorThread& sensors);
  /// Nothing while there is neither a car nor a page.
  void write(Controller& controller, const std::optional<WebServer>& page,
             std::optional<Duration> display_delay = std::nullopt);

 private:
  void write_line(const PitState& state, const SensorFigures& sensors,
                  const std::optional<WebState>& web);

  void pass_on(const std::stop_token& stop);

  Descriptor out_;
  Time began_ = now();
  BoundedQueue<std::string> lines_{16};
  std::jthread thread_;  ///< The window must not wait for the file.
};

}  // namespace pitlink::pit
