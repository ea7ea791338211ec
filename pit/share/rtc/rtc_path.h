// The ways by which a call's packets travel. All are for the WebRTC thread, and none ever blocks.
#pragma once

#include <asio/ip/tcp.hpp>
#include <asio/ip/udp.hpp>
#include <functional>
#include <memory>

#include "proto/units.h"

namespace pitlink::pit {

struct RtcPath {
  const void* socket = nullptr;  ///< With `address` and `port`, it tells one path from another.
  asio::ip::address address;     ///< The browser's.
  std::uint16_t port = 0;
  /// False when the path is too full to take the packet.
  std::function<bool(ByteView)> send;

  [[nodiscard]] bool is(const RtcPath& other) const {
    return socket == other.socket && address == other.address && port == other.port;
  }
};

using PacketHandler = std::function<void(ByteView packet, const RtcPath& from)>;

/// One call's own UDP port, so that a slow viewer fills only their own socket.
class UdpPort : public std::enable_shared_from_this<UdpPort> {
 public:
  UdpPort(asio::io_context& io, const asio::ip::address& address);

  void listen(PacketHandler on_packet);
  void close();
  [[nodiscard]] std::uint16_t port() const { return socket_.local_endpoint().port(); }

 private:
  void receive();

  asio::ip::udp::socket socket_;
  asio::ip::udp::endpoint sender_;
  Bytes received_ = Bytes(2048);
  PacketHandler on_packet_;
};

/// Packets over TCP, each after its length (RFC 4571), for networks that block UDP.
class PacketStream : public std::enable_shared_from_this<PacketStream> {
 public:
  explicit PacketStream(asio::ip::tcp::socket socket);

  void listen(PacketHandler on_packet);
  void close();
  [[nodiscard]] bool closed() const { return !socket_.is_open(); }

 private:
  void receive();
  [[nodiscard]] bool send(ByteView packet);
  void flush();

  asio::ip::tcp::socket socket_;
  RtcPath path_;
  Bytes received_;
  Bytes unsent_;
  bool waiting_for_room_ = false;
  PacketHandler on_packet_;
};

/// An IPv4 address that came through an IPv6 socket, as itself.
[[nodiscard]] asio::ip::address unmapped(const asio::ip::address& address);

}  // namespace pitlink::pit
