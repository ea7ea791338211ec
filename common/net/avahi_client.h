// Keeps a connection to this machine's Avahi daemon, by which cars and pits find each other.
#pragma once

#include <avahi-client/client.h>

#include <functional>
#include <stop_token>

namespace pitlink {

constexpr const char* kServiceType = "_pitlink._tcp";

/// Calls `on_ready` once the daemon can be used, and serves whatever that starts until stopped.
/// What it starts dies with the client. Throws when there is no daemon, or when it goes away.
void run_avahi_client(const std::function<void(AvahiClient&)>& on_ready,
                      const std::stop_token& stop);

}  // namespace pitlink
