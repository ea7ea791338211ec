#include "common/wifi/wifi_config.h"

#include <arpa/inet.h>
#include <net/if.h>

#include <regex>

#include "common/sys/error.h"
#include "common/sys/parse.h"

namespace pitlink {
namespace {

bool is_made_of(const std::string& text, std::size_t shortest, std::size_t longest,
                int (*fits)(int)) {
  return text.size() >= shortest && text.size() <= longest &&
         std::ranges::all_of(text, [&](unsigned char letter) { return fits(letter) != 0; });
}

}  // namespace

std::string parse_wifi_interface(std::string text) {
  if (std::regex_match(text, std::regex("([[:xdigit:]]{2}[:-]){5}[[:xdigit:]]{2}"))) {
    for (auto& letter : text)
      letter = letter == '-' ? ':' : static_cast<char>(std::tolower(letter));
    return text;
  }
  if (!is_made_of(text, 1, IFNAMSIZ - 1, isgraph) ||
      std::isalpha(static_cast<unsigned char>(text[0])) == 0 ||
      text.find_first_of("/:") != std::string::npos)
    fail(
        "must be usb, an adapter's hardware address, or an interface's name such as wlan0 "
        "(`pitlink-car devices` lists them)");
  return text;
}

std::string parse_wifi_address(const std::string& text) {
  const auto slash = text.find('/');
  if (in_addr address{}; slash == std::string::npos ||
                         inet_pton(AF_INET, text.substr(0, slash).c_str(), &address) != 1)
    fail("must be an IPv4 address with its prefix, such as 10.74.60.1/24");
  (void)parse_whole(text.substr(slash + 1), 8, 30);
  return text;
}

std::string parse_wifi_name(const std::string& text) {
  auto name = parse_name(text);
  if (name.size() > 32) fail("must be at most 32 bytes long");
  return name;
}

std::string parse_wifi_password(const std::string& text) {
  if (!is_made_of(text, 8, 63, isprint)) fail("must be 8 to 63 ASCII characters");
  return text;
}

int parse_wifi_channel(const std::string& text) {
  const int channel = parse_whole(text, 1, 177);
  if (channel > 13 && channel < 36) fail("must be from 1 to 13, or from 36 to 177");
  return channel;
}

std::string parse_wifi_country(std::string text) {
  if (!is_made_of(text, 2, 2, isalpha)) fail("must be a country's two letters, such as DE");
  for (auto& letter : text) letter = static_cast<char>(std::toupper(letter));
  return text;
}

}  // namespace pitlink
