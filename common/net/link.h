// Runs a session over whichever connection it was last given. Network thread only, but for the
// `Channel` calls.
#pragma once

#include <asio/io_context.hpp>
#include <asio/steady_timer.hpp>
#include <atomic>

#include "common/net/channel.h"
#include "common/net/connection.h"
#include "common/sys/guarded.h"
#include "proto/session.h"

namespace pitlink {

class Link : public Channel {
 public:
  struct Handlers {
    std::function<void(SessionEvent&)> on_event;
    /// The connection is gone. `Fault::kNone` means that the peer closed it.
    std::function<void(Fault)> on_lost;
  };

  Link(asio::io_context& io, Handlers handlers);

  /// Aborts the connection in use and resumes on this one, which has already brought `received`.
  void attach(std::shared_ptr<Connection> connection, const Greeting& self, Duration handshake,
              ByteView received = {});
  void detach();
  /// Forgets the session, with all that waits in it.
  void reset();
  /// Says farewell and closes.
  void leave();

  [[nodiscard]] bool stalled(Time as_of) const;
  [[nodiscard]] bool greeted() const;
  [[nodiscard]] bool attached() const { return connection_ != nullptr; }
  [[nodiscard]] LinkState state_at(Time as_of) const;

  bool send(Id id, ByteView message) override;
  [[nodiscard]] LinkState state() const override;

 private:
  void receive(ByteView bytes);
  void flush();
  void keep_neighbour();

  asio::io_context& io_;
  Handlers handlers_;
  Guarded<Session> session_;
  std::shared_ptr<Connection> connection_;
  asio::steady_timer beat_timer_;
  std::optional<Time> beat_timer_due_;
  asio::steady_timer neighbour_timer_;
  asio::ip::address peer_;
  std::atomic<bool> flush_posted_ = false;
  std::vector<SessionEvent> events_;
  Bytes out_;
};

}  // namespace pitlink
