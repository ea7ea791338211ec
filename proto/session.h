// One end of an FST session, which outlives its connections. Bytes and the time go in; bytes and
// events come out. Not thread-safe.
#pragma once

#include <variant>

#include "proto/capacity.h"
#include "proto/greeting.h"
#include "proto/link_state.h"
#include "proto/outbox.h"
#include "proto/pulse.h"
#include "proto/sent_list.h"
#include "proto/thin_judge.h"

namespace pitlink {

struct Message {
  Id id{};
  Bytes data;
};

/// The peer has answered on this connection.
struct Greeted {
  Greeting peer;
  bool resumed = false;  ///< False for a peer that is new or has restarted, and so knows nothing.
};

/// The peer is leaving on purpose.
struct Farewell {};

using SessionEvent = std::variant<Message, Greeted, Farewell>;

/// Why the connection must be dropped.
enum class Fault : std::uint8_t {
  kNone,
  kGarbled,    ///< Resume on another connection.
  kRefused,    ///< The last `Greeted` says why.
  kOutOfStep,  ///< The peer broke the rules. The session cannot be resumed.
};

class Session {
 public:
  Session() = default;
  /// A session that replaces another goes on with its count, so that senders see a change.
  explicit Session(int resumptions) : resumptions_(resumptions) {}

  /// Starts on a fresh connection, which took `handshake` to set up.
  void connect(const Greeting& self, Time now, Duration handshake = {});
  void disconnect();

  /// Queues a message. False when its queue is full, and for the low priority without a connection.
  bool send(Id id, ByteView message, Time now);

  /// Ends the connection's output with a farewell.
  void leave(Bytes& out);

  /// Empty `bytes` still count as a sign of life: a part of a TLS record has come.
  [[nodiscard]] Fault receive(ByteView bytes, Time now, std::vector<SessionEvent>& events);

  /// Appends what should be written now. Call it after `send` and `receive`, and at `next_beat`.
  void transmit(Bytes& out, Time now);

  [[nodiscard]] Time next_beat() const { return pulse_.next_beat(); }
  [[nodiscard]] bool greeted() const { return phase_ >= Phase::kGreeted; }
  [[nodiscard]] bool stalled(Time now) const {
    return phase_ == Phase::kIdle || pulse_.stalled(now);
  }
  [[nodiscard]] LinkState state(Time now) const;

 private:
  enum class Phase : std::uint8_t { kIdle, kConnected, kGreeted, kRunning };

  Fault on_greeting(ByteView message, std::vector<SessionEvent>& events);
  Fault on_link_packet(const Packet& packet, Time now, std::vector<SessionEvent>& events);
  Fault on_acknowledgement(ByteView data, Time now);
  Fault on_retransmit(ByteView data);
  Fault on_given_up(const Packet& packet);
  void on_data(const Packet& packet, Time now, std::vector<SessionEvent>& events);
  void request_retransmission();
  void take_terms(const LinkTerms& terms, Time now);
  void set_thin(bool thin, Time now);
  void beat(Bytes& out, Time now);
  void take_thin_turn(Bytes& out, Time now);
  [[nodiscard]] std::size_t window(Duration backlog) const;
  [[nodiscard]] bool clogged(Time now) const;
  [[nodiscard]] Priority lowest_allowed(Time now) const;

  Phase phase_ = Phase::kIdle;
  SessionId own_id_ = 0;
  std::optional<SessionId> peer_id_;
  int resumptions_ = 0;
  Time resumed_at_;

  Outbox outbox_;
  SentList sent_;
  Capacity capacity_;
  Pulse pulse_;
  Bytes urgent_;  ///< Link packets and resent ones, which go before all else.
  Bytes scratch_;
  std::optional<Time> picture_at_;
  std::optional<Time> voice_at_;

  bool leads_ = false;    ///< This end sets the terms: it is the pit.
  bool follows_ = false;  ///< The peer does.
  bool thin_ = false;
  std::optional<ThinJudge> thin_judge_;  ///< In the pit.
  int thin_turns_ = 0;
  std::optional<BitRate> ceiling_;
  std::optional<BitRate> peer_capacity_;
  std::optional<Time> peer_voice_at_;
  std::size_t bytes_just_read_ = 0;

  PacketReader reader_;
  Inbox link_inbox_;
  Inbox inbox_;
  PacketNumber first_lacking_ = 0;
  bool awaiting_resend_ = false;
};

}  // namespace pitlink
