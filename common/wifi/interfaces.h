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
  bool running = false;  ///< Up, and with a carrier.
};

[[nodiscard]] std::vector<NetworkInterface> list_interfaces();
enum class Nearness : std::uint8_t {
  kThisMachine,
  kLocal,  ///< On the network of a Wi-Fi or a cable.
  kFar,    ///< Behind a router, a tunnel or a serial line.
};
/// Of an IPv4 address.
[[nodiscard]] Nearness nearness_of(const std::string& address);
/// This machine's, on interfaces that are running, without loopback. Those of Wi-Fi come first.
[[nodiscard]] std::vector<std::string> own_ipv4_addresses();

/// The Wi-Fi interface that has this IP address.
[[nodiscard]] std::optional<NetworkInterface> wifi_interface_at(const std::string& address);

}  // namespace pitlink
