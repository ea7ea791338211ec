#include "common/net/address.h"

#include <algorithm>
#include <charconv>

#include "common/net/key.h"
#include "common/sys/error.h"

namespace pitlink {

Address parse_address(std::string_view text, std::uint16_t usual_port) {
  refuse_pairing_code(text, "an address");
  auto host = text;
  std::string_view rest;
  if (const auto close = text.find(']'); text.starts_with('[') && close != std::string_view::npos) {
    host = text.substr(1, close - 1);
    rest = text.substr(close + 1);
  } else if (std::ranges::count(text, ':') == 1) {
    host = text.substr(0, text.find(':'));
    rest = text.substr(host.size());
  }
  Address address{std::string(host), usual_port};
  const auto fits_a_host = [](unsigned char character) {
    return std::isalnum(character) != 0 ||
           std::string_view(".-_:%").find(static_cast<char>(character)) != std::string_view::npos;
  };
  bool valid = !text.empty() && std::ranges::all_of(host, fits_a_host);
  if (!rest.empty()) {
    const char* end = rest.data() + rest.size();
    const auto [stop, error] = std::from_chars(rest.data() + 1, end, address.port);
    valid = valid && rest[0] == ':' && error == std::errc{} && stop == end && address.port != 0;
  }
  if (!valid)
    fail("\"{}\" is not an address (use HOST or HOST:PORT, with a port from 1 to 65535)", text);
  return address;
}

std::string to_string(const Address& address) {
  const bool v6 = address.host.find(':') != std::string::npos;
  return fmt::format("{}{}{}:{}", v6 ? "[" : "", address.host, v6 ? "]" : "", address.port);
}

}  // namespace pitlink
