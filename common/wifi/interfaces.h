// This machine's network interfaces.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace pitlink {

struct NetworkInterface {
  std::string name;
  unsigned index = 0;
  bool wireless = false;
  bool up = false;
  std::vector<std::string> addresses;
};

[[nodiscard]] std::vector<NetworkInterface> list_interfaces();
/// The Wi-Fi interface that has this IP address.
[[nodiscard]] std::optional<NetworkInterface> wifi_interface_at(const std::string& address);

}  // namespace pitlink
