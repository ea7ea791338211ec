// Asks the Wi-Fi driver about the interface that the pit came in on.
#pragma once

#include <optional>
#include <string>

namespace pitlink::car {

struct Wifi {
  std::optional<int> signal_dbm;
  bool power_saving = false;
};

/// Empty for an interface that is not Wi-Fi, or whose driver does not tell.
[[nodiscard]] Wifi read_wifi(const std::string& local_address);

}  // namespace pitlink::car
