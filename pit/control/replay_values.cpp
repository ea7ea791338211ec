#include "pit/control/replay_values.h"

#include "common/sys/log.h"
#include "pit/outings/data/reading_cursor.h"

namespace pitlink::pit {

Dashboard ReplayValues::at(Duration moment, const LiveSensors& live) {
  if (const auto kept_from = live.state().kept_from; kept_from && moment >= *kept_from)
    return make_dashboard(live.telemetry(), moment);
  if (!reader_.joinable()) {
    reader_ = std::jthread([this, setup = live.telemetry().setup()](const std::stop_token& stop) {
      yield_to_live_work();
      try {
        recorded_.set(
            read_telemetry(folder_, setup, range_, [&](double) { return !stop.stop_requested(); }));
      } catch (const std::exception& error) {
        log_warning("the replay has no values: {}", error.what());
      }
    });
  }
  return recorded_.with([&](const std::optional<Telemetry>& recorded) {
    return make_dashboard(recorded ? *recorded : live.telemetry(), moment);
  });
}

}  // namespace pitlink::pit
