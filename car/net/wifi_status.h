// Asks the drivers about the Wi-Fi interfaces. They can take long to answer.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace pitlink::car {

/// Empty where the interface is not Wi-Fi, or its driver does not tell.
struct Wifi {
  std::optional<int> signal_dbm;
  bool power_saving = false;
};

struct NetworkInterface {
  std::string name;
  unsigned index = 0;
  bool wireless = false;
  bool up = false;
  std::vector<std::string> addresses;
};

[[nodiscard]] std::vector<NetworkInterface> list_interfaces();
[[nodiscard]] Wifi read_wifi(const std::string& interface);

}  // namespace pitlink::car
