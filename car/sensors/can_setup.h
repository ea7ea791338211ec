// Brings the CAN buses up at the config's bit rate, and again whenever one is replugged, goes down
// or is left bus-off. That takes root's network privilege, which the car's own service lacks, so
// `pitlink-car can` does it in a service beside it.
#pragma once

#include <thread>

#include "car/config/config.h"

namespace pitlink::car {

struct CanBusState {
  std::string name;
  /// False for vcan, and for serial adapters whose own daemon sets their rate.
  bool has_controller = false;
  bool up = false;
  bool bus_off = false;
  bool listen_only = false;
  std::uint32_t bitrate = 0;
  std::uint32_t restart_ms = 0;
};

/// Whether the bus must be taken down and set up. One that is right is never disturbed.
[[nodiscard]] bool needs_setup(const CanBusState& bus, int bitrate, bool listen_only);

/// Starts nothing when the config has no bit rate, or this user may not set one.
[[nodiscard]] std::jthread start_can_setup(const SensorConfig& config);

/// `pitlink-car can`: runs until a stop signal comes. Returns at once when no bit rate is set.
void keep_can_up(const SensorConfig& config);

}  // namespace pitlink::car
