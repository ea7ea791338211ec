// A connection that is kept warm on a link that the session is not using. The pit sends probes on
// it, and the car answers each with as many bytes as it asks for, which shows what the link can
// carry. A plain greeting then moves the session onto it, with no handshake to wait for. Not
// thread-safe.
#pragma once

#include "proto/greeting.h"
#include "proto/recent_best.h"

namespace pitlink {

/// The pit's end.
class Standby {
 public:
  struct Pace {
    Duration between_probes{};
    Duration between_measurements{};
  };

  Standby(Greeting pit, Time now);

  /// False when the connection must be dropped.
  [[nodiscard]] bool receive(ByteView bytes, Time now);
  void transmit(Bytes& out, Pace pace, Time now);

  /// It has answered, and no answer is overdue.
  [[nodiscard]] bool answering(Time now) const {
    return round_trip_.known() && overdue(now) <= 0us;
  }
  [[nodiscard]] Duration overdue(Time now) const;
  [[nodiscard]] std::optional<BitRate> capacity() const { return capacity_; }
  [[nodiscard]] Time measured_at() const { return measured_at_; }
  [[nodiscard]] Duration round_trip() const { return round_trip_.value(); }
  /// The start of a packet, for the session that takes the connection.
  [[nodiscard]] ByteView unread() const { return reader_.unread(); }

 private:
  void finish_probe(Time now);

  Bytes greeting_;
  PacketReader reader_;
  Time asked_at_;
  std::int64_t probes_ = 0;
  bool waiting_ = false;
  std::size_t asked_bytes_ = 0;
  RecentBest<Duration> round_trip_{10s};
  std::optional<BitRate> capacity_;
  Time measured_at_;
  std::int64_t low_results_ = 0;  ///< In a row.
  bool rough_ = true;             ///< The last measurement is not to be relied on.
};

/// What follows the greeting that a connection began with.
[[nodiscard]] ByteView after_greeting(ByteView received);

/// The car's end.
class StandbyResponder {
 public:
  /// Appends the answers to `out`. Returns the greeting that ends the standby, once it has come.
  [[nodiscard]] std::optional<Greeting> receive(ByteView bytes, Bytes& out);
  [[nodiscard]] bool failed() const { return reader_.failed() || greeting_.failed(); }
  /// From that greeting on.
  [[nodiscard]] ByteView received() const { return greeting_.received(); }

 private:
  PacketReader reader_;
  GreetingReader greeting_;
};

}  // namespace pitlink
