// Dials fresh connections until one is authenticated, so that no TCP timer is ever waited for.
// Network thread only.
#pragma once

#include <asio/io_context.hpp>
#include <future>
#include <list>

#include "common/net/address.h"
#include "common/net/connection.h"
#include "common/sys/clock.h"
#include "proto/link_set.h"

namespace pitlink::pit {

class Dialer {
 public:
  struct Handlers {
    std::function<void(std::shared_ptr<Connection>, Handshake)> on_open;
    std::function<void(std::string why, bool wrong_key)> on_failure;
  };

  /// `tls` is null for bare packets.
  Dialer(asio::io_context& io, Address car, const TlsContext* tls, Handlers handlers,
         Clock clock = now);

  /// Call often for as long as a connection is wanted.
  void keep_dialling(Duration interval = 50ms);
  void hang_up();
  /// For a car that answers but will not have us: no need to ask twenty times a second.
  void pause(Duration duration);

  [[nodiscard]] bool dials(const asio::ip::address& address) const;
  /// On dials that led to nothing.
  [[nodiscard]] std::int64_t bytes_spent() const {
    return static_cast<std::int64_t>(dialled_) * 60;
  }

 private:
  struct Attempt {
    asio::ip::tcp::socket socket;
    Time began;
    Time connected;
    std::shared_ptr<Connection> connection;
  };
  using AttemptPtr = std::shared_ptr<Attempt>;

  void resolve();
  void dial(const asio::ip::tcp::endpoint& endpoint);
  void on_connected(const AttemptPtr& attempt, asio::error_code error);
  void on_end(Connection::End why);
  [[nodiscard]] bool handshake_under_way() const;
  static void abandon(Attempt& attempt);

  asio::io_context& io_;
  Address car_;
  const TlsContext* tls_;
  Handlers handlers_;
  Clock clock_;
  std::future<std::vector<asio::ip::tcp::endpoint>> lookup_;
  std::vector<asio::ip::tcp::endpoint> endpoints_;
  std::optional<Time> resolved_at_;
  std::size_t dialled_ = 0;
  std::list<AttemptPtr> attempts_;
  Time next_dial_;
  Time dialled_at_;
  Duration quickest_connect_ = Duration::max();
};

}  // namespace pitlink::pit
