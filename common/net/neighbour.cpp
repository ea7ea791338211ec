#include "common/net/neighbour.h"

#include <sys/socket.h>

#include <asio/ip/udp.hpp>

#include "common/net/address.h"
#include "common/sys/file.h"

namespace pitlink {

void vouch_for_neighbour(const asio::ip::address& peer) {
  // The kernel's MSG_PROBE, "do not send", which glibc knows by an older name.
  constexpr int kProbeOnly = MSG_PROXY;
  const asio::ip::udp::endpoint endpoint(peer, kDefaultPort);
  const Descriptor probe(socket(endpoint.protocol().family(), SOCK_DGRAM | SOCK_CLOEXEC, 0));
  sendto(probe.get(), "", 0, MSG_CONFIRM | kProbeOnly | MSG_DONTWAIT, endpoint.data(),
         static_cast<socklen_t>(endpoint.size()));
}

}  // namespace pitlink
