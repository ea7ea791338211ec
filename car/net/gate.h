// Accepts connections, and passes on those that hold the key and greet. Strangers cost a bounded
// amount, for a bounded time. Network thread only.
#pragma once

#include <asio/io_context.hpp>
#include <asio/steady_timer.hpp>
#include <list>

#include "common/net/address.h"
#include "common/net/connection.h"
#include "proto/greeting.h"

namespace pitlink::car {

class Gate {
 public:
  struct Arrival {
    std::shared_ptr<Connection> connection;
    Greeting greeting;
    ByteView received;
    Duration handshake;
  };

  /// Throws if the port is taken. An address that this machine does not have yet is no error.
  /// `tls` is null for bare packets.
  Gate(asio::io_context& io, const Address& address, const TlsContext* tls,
       std::function<void(const Arrival&)> on_arrival);

  void close();

 private:
  struct Stranger {
    std::shared_ptr<Connection> connection;
    Time came;
    GreetingReader reader;
    bool holds_key = false;
  };
  using Strangers = std::list<Stranger>;

  void accept();
  void admit(asio::ip::tcp::socket socket);
  void on_bytes(Strangers::iterator stranger, ByteView bytes);
  void on_end(Strangers::iterator stranger, Connection::End why);
  void drop(Strangers::iterator stranger);
  void make_room();
  void sweep();

  asio::ip::tcp::acceptor acceptor_;
  const TlsContext* tls_;
  std::function<void(const Arrival&)> on_arrival_;
  Strangers strangers_;
  asio::steady_timer sweep_timer_;
  asio::steady_timer retry_timer_;
  Time warned_at_;
};

}  // namespace pitlink::car
