// The Wi-Fi network that a car or a pit box takes part in, as its user describes it.
#pragma once

#include <cstdint>
#include <string>

namespace pitlink {

enum class WifiMode : std::uint8_t { kAdHoc, kJoin, kHost };

struct WifiConfig {
  /// A name, a hardware address or "usb". Empty to leave the Wi-Fi as it is.
  std::string interface;
  WifiMode mode = WifiMode::kHost;
  std::string name = "pitlink";
  std::string password;
  int channel = 6;
  std::string country;
  std::string address = "10.74.60.1/24";

  [[nodiscard]] int megahertz() const { return (channel <= 13 ? 2407 : 5000) + 5 * channel; }
};

/// Each throws, saying what is accepted.
[[nodiscard]] std::string parse_wifi_interface(std::string text);
[[nodiscard]] std::string parse_wifi_name(const std::string& text);
[[nodiscard]] std::string parse_wifi_password(const std::string& text);
[[nodiscard]] int parse_wifi_channel(const std::string& text);
[[nodiscard]] std::string parse_wifi_country(std::string text);
[[nodiscard]] std::string parse_wifi_address(const std::string& text);

}  // namespace pitlink
