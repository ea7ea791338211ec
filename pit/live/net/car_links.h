// Dials every way to one car, keeps the spare ones warm, and says which connection the session is
// to have. `LinkSet` makes the decisions; this has the sockets. Network thread only.
#pragma once

#include "common/net/link.h"
#include "pit/live/net/dialer.h"
#include "pit/live/net/line_options.h"
#include "pit/live/net/link_report.h"
#include "proto/link_set.h"

namespace pitlink::pit {

class CarLinks {
 public:
  struct Attachment {
    std::shared_ptr<Connection> connection;
    LinkTerms terms;
    Duration handshake{};
    Bytes received;
  };
  struct Handlers {
    std::function<void(const Attachment&)> attach;
    /// Only while the session has no connection that works.
    std::function<void(std::string why, bool wrong_key)> on_failure;
  };

  /// `pit` is the greeting of the moment. It and `session` must outlive this.
  CarLinks(asio::io_context& io, const TlsContext* tls, const Link& session, const Greeting& pit,
           BitRate metered_ceiling, Handlers handlers);

  void add(const Address& address, LinkSet::Kind kind);
  /// An address that the car or its announcement gives. One that is known already changes nothing.
  void learn(const std::string& host);
  /// Call every 10 ms. What came before `as_of` has been read.
  void tend(Time as_of);
  void pause(Duration duration);
  /// For a car that answers, but will not have us.
  void wait_for_our_turn();
  /// They are of no use to a session that the car does not know.
  void end_standbys();
  void close();

  [[nodiscard]] LinkSet& decisions() { return set_; }
  /// Without learnt addresses that have never answered.
  [[nodiscard]] std::vector<LinkReport> report();

 private:
  struct Way {
    Address address;
    std::unique_ptr<Dialer> dialer;
    std::shared_ptr<Connection> standby;
    std::shared_ptr<std::int64_t> bytes = std::make_shared<std::int64_t>();
    std::weak_ptr<Connection> in_session;
    bool has_answered = false;
  };

  [[nodiscard]] LinkSet::Present present(Time as_of) const;
  void on_open(std::size_t link, const std::shared_ptr<Connection>& connection,
               Handshake handshake);
  void move_to(std::size_t link, std::shared_ptr<Connection> connection, Duration handshake);
  void end_standby(std::size_t link);

  asio::io_context& io_;
  const TlsContext* tls_;
  const Link& session_;
  const Greeting& pit_;
  Handlers handlers_;
  LinkSet set_;
  std::deque<Way> ways_;
  Time refused_at_;
};

}  // namespace pitlink::pit
