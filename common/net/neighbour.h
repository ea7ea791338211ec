// Keeps the peer's hardware address in the kernel through an outage.
#pragma once

#include <asio/ip/address.hpp>

namespace pitlink {

/// Tells the kernel that `peer` is still reachable, without sending anything and without
/// privileges. Left alone, the entry fails after some seconds of silence, and the kernel then asks
/// for the address only once a second, which delays the link's return by as much.
void vouch_for_neighbour(const asio::ip::address& peer);

}  // namespace pitlink
