#include "car/sensors/sensor_source.h"
#include "common/sensors/log_reader.h"
#include "common/sys/clock.h"
#include "common/sys/log.h"

namespace pitlink::car {

void replay_log(const fs::path& path, bool loop, const SensorOutlet& outlet,
                const std::stop_token& stop) {
  // Waking for each frame of a busy bus would cost more than all the rest.
  constexpr Duration kLeastSleep = 5ms;
  constexpr Duration kBetweenRounds = 100ms;
  outlet.health.set(Health::State::kOk, path.string());
  Reading reading;
  for (auto start = 0us; loop || start == 0us; start = reading.at + kBetweenRounds) {
    LogReader log(path, LogReader::Source::kBareLog);
    while (const auto* logged = log.next()) {
      reading = *logged;
      reading.at += start;
      const auto due = outlet.origin + reading.at;
      if (due > now() && !sleep_until(std::max(due, now() + kLeastSleep), stop)) return;
      if (stop.stop_requested()) return;
      outlet.add(reading);
    }
    outlet.skipped += log.account().unreadable();
    for (const auto& remark : log.account().remarks()) {
      if (start == 0us && remark.warns) log_warning("{}: {}", path.string(), remark.text);
    }
    reading.at = std::max(reading.at, start);
    if (!sleep_until(outlet.origin + reading.at, stop)) return;
  }
  outlet.health.set(Health::State::kOff, path.string() + " has ended");
}

}  // namespace pitlink::car
