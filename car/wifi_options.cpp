#include <arpa/inet.h>
#include <net/if.h>

#include <regex>

#include "car/config.h"
#include "common/sys/error.h"
#include "common/sys/parse.h"

namespace pitlink::car {
namespace {

using Text = const std::string&;

bool is_made_of(Text text, std::size_t shortest, std::size_t longest, int (*fits)(int)) {
  return text.size() >= shortest && text.size() <= longest &&
         std::ranges::all_of(text, [&](unsigned char letter) { return fits(letter) != 0; });
}

std::string checked_interface(std::string name) {
  if (std::regex_match(name, std::regex("([[:xdigit:]]{2}[:-]){5}[[:xdigit:]]{2}"))) {
    for (auto& letter : name)
      letter = letter == '-' ? ':' : static_cast<char>(std::tolower(letter));
    return name;
  }
  if (!is_made_of(name, 1, IFNAMSIZ - 1, isgraph) ||
      std::isalpha(static_cast<unsigned char>(name[0])) == 0 ||
      name.find_first_of("/:") != std::string::npos)
    fail(
        "must be usb, an adapter's hardware address, or an interface's name such as wlan0 "
        "(`pitlink-car devices` lists them)");
  return name;
}

std::string checked_subnet(Text text) {
  const auto slash = text.find('/');
  if (in_addr address{}; slash == std::string::npos ||
                         inet_pton(AF_INET, text.substr(0, slash).c_str(), &address) != 1)
    fail("must be an IPv4 address with its prefix, such as 10.74.60.1/24");
  (void)parse_whole(text.substr(slash + 1), 8, 30);
  return text;
}

}  // namespace

std::vector<Option> wifi_options() {
  using enum Option::Type;
  return {
      {"wifi_interface", kText, "NAME",
       "What `pitlink-car wifi` sets up: usb, a hardware address or an interface (default: none)",
       [](Config& config, Text text) {
         config.wifi.interface = text == "none" ? "" : checked_interface(text);
       }},
      {"wifi_mode", kText, "adhoc|join|host",
       "Meet the laptop ad hoc, join an access point, or be one (default: adhoc)",
       [](Config& config, Text text) {
         config.wifi.mode = static_cast<WifiMode>(parse_choice(text, {"adhoc", "join", "host"}));
       }},
      {"wifi_name", kText, "TEXT", "The network's name (default: pitlink)",
       [](Config& config, Text text) {
         config.wifi.name = parse_name(text);
         if (config.wifi.name.size() > 32) fail("must be at most 32 bytes long");
       }},
      {"wifi_password", kText, "TEXT", "The WPA2 password, for join and host",
       [](Config& config, Text text) {
         config.wifi.password = text;
         if (!is_made_of(text, 8, 63, isprint)) fail("must be 8 to 63 ASCII characters");
       }},
      {"wifi_channel", kNumber, "N", "For adhoc and host (default: 6)",
       [](Config& config, Text text) {
         const int channel = config.wifi.channel = parse_whole(text, 1, 177);
         if (channel > 13 && channel < 36) fail("must be from 1 to 13, or from 36 to 177");
       }},
      {"wifi_country", kText, "CODE", "Whose radio rules apply, such as DE",
       [](Config& config, Text text) {
         config.wifi.country = text;
         if (!is_made_of(text, 2, 2, isalpha)) fail("must be a country's two letters, such as DE");
         for (auto& letter : config.wifi.country) letter = static_cast<char>(std::toupper(letter));
       }},
      {"wifi_address", kText, "ADDRESS/N", "The car's address there (default: 10.74.60.1/24)",
       [](Config& config, Text text) { config.wifi.address = checked_subnet(text); }},
  };
}

}  // namespace pitlink::car
