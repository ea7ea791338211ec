// One TCP connection, with TLS or without. Network thread only.
#pragma once

#include <asio/ip/tcp.hpp>
#include <functional>
#include <optional>

#include "common/net/tls.h"

namespace pitlink {

class Connection : public std::enable_shared_from_this<Connection> {
 public:
  enum class End : std::uint8_t { kClosed, kWrongKey, kNotTls };

  struct Handlers {
    std::function<void()> on_open;  ///< The peer holds the key. Optional.
    /// Empty when only a part of a TLS record has come.
    std::function<void(ByteView)> on_bytes;
    std::function<void(End)> on_end;
  };

  /// `tls` is null for bare packets; else it must outlive the connection.
  Connection(asio::ip::tcp::socket socket, const TlsContext* tls);

  /// No handler is called from inside this, nor after `abort`.
  void start(Handlers handlers);
  /// May be called from inside a handler.
  void hand_over(Handlers handlers) { handlers_ = std::make_shared<Handlers>(std::move(handlers)); }

  void write(ByteView bytes);
  /// True while the kernel has refused some of what was written.
  [[nodiscard]] bool backed_up() const { return !unsent_.empty(); }

  /// Resets the connection, so that nothing stale is left to go over the air.
  void abort();
  /// Lets what was written arrive first.
  void close();

  /// "auto" takes BBR where the kernel allows it. False when the kernel refuses.
  bool use_congestion_control(const std::string& name);

  /// Adds its traffic to `total`: at each `update_count`, and when it closes.
  void count_into(std::shared_ptr<std::int64_t> total) { total_ = std::move(total); }
  void update_count();

  [[nodiscard]] const asio::ip::address& peer() const { return peer_; }
  [[nodiscard]] asio::ip::address local() const;

 private:
  void read();
  void on_read(ByteView bytes);
  void flush();
  void end(End why);

  asio::ip::tcp::socket socket_;
  asio::ip::address peer_;
  std::optional<TlsStream> tls_;
  std::shared_ptr<Handlers> handlers_;
  std::array<std::uint8_t, 16384> received_{};
  Bytes plain_;
  Bytes unsent_;
  std::shared_ptr<std::int64_t> total_;
  std::int64_t counted_ = 0;
  bool open_ = false;
  bool awaiting_room_ = false;
};

}  // namespace pitlink
