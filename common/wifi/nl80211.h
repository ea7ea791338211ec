// Asks the kernel about one Wi-Fi interface. Drivers can take long to answer, and what one does not
// tell comes back empty. For one thread.
#pragma once

#include <optional>
#include <string>

#include "proto/units.h"

namespace pitlink {

/// Another radio that this one talks to.
struct Station {
  std::string address;
  std::optional<int> signal_dbm;
  std::uint32_t packets_sent = 0;
};

/// A network that the radio is in, or has heard.
struct Cell {
  std::string address;  ///< Its BSSID.
  std::string name;
  int megahertz = 0;
  bool joined = false;
  Duration heard_ago{};
};

[[nodiscard]] bool is_power_saving(unsigned interface);
[[nodiscard]] std::vector<Station> list_stations(unsigned interface);
[[nodiscard]] std::vector<Cell> list_cells(unsigned interface);
/// What it hears shows among the cells. It needs root, and does nothing while the radio is busy.
void start_scan(unsigned interface, int megahertz);

}  // namespace pitlink
