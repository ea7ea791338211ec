#include "pit/live/replay_values.h"

#include "common/sys/log.h"
#include "pit/data/reading_cursor.h"

namespace pitlink::pit {

Dashboard ReplayValues::at(Duration moment, const LiveSensors& live, const DataSetup& setup) {
  if (const auto kept_from = live.state().kept_from; kept_from && moment >= *kept_from)
    return live.dashboard_at(moment);
  if (!reader_.joinable()) {
    reader_ = std::jthread([this, setup](const std::stop_token& stop) {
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
    return recorded ? make_dashboard(*recorded, moment) : live.dashboard_at(moment);
  });
}

}  // namespace pitlink::pit
