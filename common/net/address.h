// A host and a port, as people type them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace pitlink {

constexpr std::uint16_t kDefaultPort = 7460;

struct Address {
  std::string host;  ///< Empty for every address of this machine.
  std::uint16_t port = kDefaultPort;

  bool operator==(const Address&) const = default;
};

/// HOST, HOST:PORT, :PORT, a bare IPv6 address or [IPv6]:PORT. Throws on anything else.
[[nodiscard]] Address parse_address(std::string_view text, std::uint16_t usual_port = kDefaultPort);
[[nodiscard]] std::string to_string(const Address& address);

}  // namespace pitlink
