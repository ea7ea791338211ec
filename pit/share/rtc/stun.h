// The part of STUN (RFC 8489) that an ICE-lite agent needs: it answers a browser's checks, and
// never sends any of its own. So the browser's address, which it hides behind an mDNS name, is not
// needed.
#pragma once

#include <optional>
#include <string>

#include "proto/units.h"

namespace pitlink::pit {

struct StunCheck {
  std::string recipient;   ///< Our own name in this call, as the browser gives it.
  bool nominates = false;  ///< The browser has chosen this path.
  Bytes transaction;
  Bytes signed_part;
  Bytes signature;

  /// Empty unless the packet is a whole binding request with a signature.
  [[nodiscard]] static std::optional<StunCheck> read(ByteView packet);
  [[nodiscard]] bool is_signed_with(const std::string& password) const;
  /// `address` has 4 or 16 bytes, and with `port` says where the check came from.
  [[nodiscard]] Bytes answer(ByteView address, std::uint16_t port,
                             const std::string& password) const;
};

}  // namespace pitlink::pit
