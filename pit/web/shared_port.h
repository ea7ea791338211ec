// One TCP port for http, https and WebRTC, which it tells apart by their first byte. So a firewall
// or a tunnel needs one opening. It listens on a thread of its own.
#pragma once

#include "common/net/address.h"
#include "common/sys/file.h"
#include "common/sys/worker.h"
#include "common/wifi/interfaces.h"

namespace pitlink::pit {

class SharedPort {
 public:
  enum class Protocol : std::uint8_t { kHttp, kHttps, kWebRtc };
  /// Called on the port's thread. Must not block.
  using Handler = std::function<void(Protocol, Descriptor connection)>;

  /// Throws when it cannot listen.
  explicit SharedPort(const Address& address);

  void start(Handler handler);
  void stop() { thread_ = {}; }

 private:
  void run(const Handler& handler, const std::stop_token& stop) const;

  Descriptor listener_;
  std::jthread thread_;
};

/// The two ends of a connection, as numbers. IPv4 is never given in IPv6's form.
[[nodiscard]] std::string local_address_of(int socket);
[[nodiscard]] std::string remote_address_of(int socket);
/// This machine's addresses, or else the one host, at which something is served. Never none.
[[nodiscard]] std::vector<std::string> hosts_serving(const Address& served);
[[nodiscard]] bool is_every_address(const Address& served);
[[nodiscard]] bool is_loopback(const std::string& address);

}  // namespace pitlink::pit
