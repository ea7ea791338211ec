// Tells the pit's signal from those of other radios in the cell. For one thread.
#pragma once

#include <map>

#include "common/wifi/nl80211.h"

namespace pitlink {

class SignalMeter {
 public:
  /// In dBm. The pit is the station that has been sent the most since the last call.
  [[nodiscard]] std::optional<int> measure(const std::vector<Station>& stations) {
    const auto busiest = std::ranges::max_element(stations, {}, [&](const Station& station) {
      const auto before = packets_sent_[station.address];
      // The count starts again when a station rejoins.
      return station.packets_sent >= before ? station.packets_sent - before : station.packets_sent;
    });
    packets_sent_.clear();
    for (const auto& station : stations) packets_sent_[station.address] = station.packets_sent;
    return busiest == stations.end() ? std::nullopt : busiest->signal_dbm;
  }

 private:
  std::map<std::string, std::uint32_t> packets_sent_;
};

}  // namespace pitlink
