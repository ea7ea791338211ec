#include "pit/web/shared_port.h"

#include <netdb.h>
#include <netinet/tcp.h>
#include <poll.h>

#include <deque>

#include "common/sys/clock.h"
#include "common/sys/error.h"
#include "common/sys/handle.h"

namespace pitlink::pit {
namespace {

// Connections that have not yet said anything. Browsers open some ahead of need.
constexpr std::size_t kMostSilent = 128;
constexpr Duration kLongestSilence = 10s;

struct SilentConnection {
  Descriptor socket;
  Time since;
};

void set_socket_option(const Descriptor& socket, int level, int option, int value) {
  setsockopt(socket.get(), level, option, &value, sizeof value);
}

/// Empty on failure, which `errno` then explains.
Descriptor listen_on(const std::string& host, std::uint16_t port) {
  const addrinfo wanted{.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (getaddrinfo(host.c_str(), std::to_string(port).c_str(), &wanted, &found) != 0)
    fail("cannot serve the page: there is no host named {}", host);
  const Handle<addrinfo, freeaddrinfo> owner(found);
  Descriptor listener(socket(found->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  if (!listener) return listener;
  set_socket_option(listener, SOL_SOCKET, SO_REUSEADDR, 1);
  if (found->ai_family == AF_INET6) set_socket_option(listener, IPPROTO_IPV6, IPV6_V6ONLY, 0);
  if (bind(listener.get(), found->ai_addr, found->ai_addrlen) != 0 ||
      listen(listener.get(), SOMAXCONN) != 0)
    fail("cannot serve the page on {}: {} (--web chooses another address or port)",
         to_string(Address{host, port}), reason());
  return listener;
}

std::string numeric_host(const sockaddr* address, socklen_t size) {
  std::array<char, NI_MAXHOST> text{};
  getnameinfo(address, size, text.data(), text.size(), nullptr, 0, NI_NUMERICHOST);
  const std::string host = text.data();
  constexpr std::string_view kMapped = "::ffff:";
  return host.starts_with(kMapped) ? host.substr(kMapped.size()) : host;
}

std::string end_of(int socket, int (*ask)(int, sockaddr*, socklen_t*)) {
  sockaddr_storage storage{};
  auto* address = reinterpret_cast<sockaddr*>(&storage);
  socklen_t size = sizeof storage;
  return ask(socket, address, &size) == 0 ? numeric_host(address, size) : "";
}

SharedPort::Protocol protocol_of(std::uint8_t first_byte) {
  constexpr std::uint8_t kTlsHandshake = 0x16;
  if (first_byte == kTlsHandshake) return SharedPort::Protocol::kHttps;
  // WebRTC starts with the length of a short packet, and HTTP with a letter.
  return first_byte < 4 ? SharedPort::Protocol::kWebRtc : SharedPort::Protocol::kHttp;
}

}  // namespace

SharedPort::SharedPort(const Address& address) {
  listener_ = listen_on(address.host.empty() ? "::" : address.host, address.port);
  if (!listener_ && address.host.empty()) listener_ = listen_on("0.0.0.0", address.port);
  if (!listener_) fail("cannot serve the page on {}: {}", to_string(address), reason());
}

void SharedPort::start(Handler handler) {
  thread_ = start_worker("page port", [this, handler = std::move(handler)](
                                          const std::stop_token& stop) { run(handler, stop); });
}

void SharedPort::run(const Handler& handler, const std::stop_token& stop) const {
  yield_to_live_work();
  std::deque<SilentConnection> silent;
  while (!stop.stop_requested()) {
    std::vector<pollfd> watched{{.fd = listener_.get(), .events = POLLIN}};
    for (const auto& connection : silent)
      watched.push_back({.fd = connection.socket.get(), .events = POLLIN});
    poll(watched.data(), watched.size(), 200);
    for (std::size_t index = 0; index < silent.size(); ++index) {
      if (watched[index + 1].revents == 0) continue;
      auto socket = std::move(silent[index].socket);
      if (std::uint8_t first = 0; recv(socket.get(), &first, 1, MSG_PEEK) == 1)
        handler(protocol_of(first), std::move(socket));
    }
    std::erase_if(silent, [](const SilentConnection& connection) {
      return !connection.socket || now() - connection.since > kLongestSilence;
    });
    if (watched.front().revents == 0) continue;
    Descriptor socket(accept4(listener_.get(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC));
    if (!socket) {
      // Out of descriptors, the listener would stay ready and this loop would spin.
      sleep_for(10ms, stop);
      continue;
    }
    set_socket_option(socket, IPPROTO_TCP, TCP_NODELAY, 1);
    if (silent.size() == kMostSilent) silent.pop_front();
    silent.push_back({std::move(socket), now()});
  }
}

std::string local_address_of(int socket) { return end_of(socket, getsockname); }
std::string remote_address_of(int socket) { return end_of(socket, getpeername); }
bool is_loopback(const std::string& address) {
  return address.starts_with("127.") || address == "::1";
}

bool is_every_address(const Address& served) {
  return served.host.empty() || served.host == "0.0.0.0" || served.host == "::";
}

std::vector<std::string> hosts_serving(const Address& served) {
  if (!is_every_address(served)) return {served.host};
  auto hosts = own_ipv4_addresses();
  hosts.emplace_back("127.0.0.1");
  return hosts;
}

}  // namespace pitlink::pit
