#include "car/config/config.h"
#include "common/sys/parse.h"

namespace pitlink::car {

std::vector<Option> wifi_options() {
  using Text = const std::string&;
  using enum Option::Type;
  return {
      {"wifi_interface", kText, "NAME",
       "What `pitlink-car wifi` sets up: usb, a hardware address or an interface (default: none)",
       [](Config& config, Text text) {
         config.wifi.interface = text == "none" ? "" : parse_wifi_interface(text);
       }},
      {"wifi_mode", kText, "adhoc|join|host",
       "Meet the laptop ad hoc, join an access point, or be one (default: host)",
       [](Config& config, Text text) {
         config.wifi.mode = static_cast<WifiMode>(parse_choice(text, {"adhoc", "join", "host"}));
       }},
      {"wifi_name", kText, "TEXT", "The network's name (default: pitlink)",
       [](Config& config, Text text) { config.wifi.name = parse_wifi_name(text); }},
      {"wifi_password", kText, "TEXT", "The WPA2 password, for join and host",
       [](Config& config, Text text) { config.wifi.password = parse_wifi_password(text); }},
      {"wifi_channel", kNumber, "N", "For adhoc and host (default: 6)",
       [](Config& config, Text text) { config.wifi.channel = parse_wifi_channel(text); }},
      {"wifi_country", kText, "CODE", "Whose radio rules apply, such as DE",
       [](Config& config, Text text) { config.wifi.country = parse_wifi_country(text); }},
      {"wifi_address", kText, "ADDRESS/N", "The car's address there (default: 10.74.60.1/24)",
       [](Config& config, Text text) { config.wifi.address = parse_wifi_address(text); }},
  };
}

}  // namespace pitlink::car
