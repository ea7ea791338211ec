// Where readings come from. Each function runs until it is stopped or its source has ended, and
// throws when the source fails.
#pragma once

#include <atomic>
#include <functional>
#include <stop_token>

#include "common/sys/file.h"
#include "common/sys/worker.h"
#include "proto/reading.h"

namespace pitlink::car {

struct SensorOutlet {
  Time origin;  ///< Readings are stamped with the time since this.
  std::function<void(const Reading&)> add;
  HealthLight& health;
  std::atomic<std::int64_t>& skipped;  ///< Lost in the kernel, or unreadable.
};

/// Listens, and never sends. With no names, to every CAN interface that there is or comes to be.
void read_can_buses(const std::vector<std::string>& names, const SensorOutlet& outlet,
                    const std::stop_token& stop);
/// The CAN interfaces of this machine.
[[nodiscard]] std::vector<std::string> list_can_buses();

/// `source` is a serial device, "auto", "gpsd" or "gpsd://HOST:PORT". A `baud` of 0 finds the rate.
void read_gps(const std::string& source, int baud, const SensorOutlet& outlet,
              const std::stop_token& stop);
/// Serial devices whose names say that they are GPS receivers.
[[nodiscard]] std::vector<fs::path> list_gps_receivers();

/// Plays a CAN or GPS log in real time, from the outing's start.
void replay_log(const fs::path& path, bool loop, const SensorOutlet& outlet,
                const std::stop_token& stop);

/// Both drive the same generated lap.
void drive_demo_can(const SensorOutlet& outlet, const std::stop_token& stop);
void drive_demo_gps(const SensorOutlet& outlet, const std::stop_token& stop);

}  // namespace pitlink::car
