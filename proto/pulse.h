// Decides when an acknowledgement is due, and when silence means that the connection is stuck.
// Both stretch on a slow link, which heartbeats and redialling would otherwise fill.
//
// A busy machine falls silent too, and that is no fault of the link. The stamps tell the two apart:
// a link holds up acknowledgements that were written on time, while a late end writes none.
#pragma once

#include <deque>

#include "proto/acknowledgement.h"
#include "proto/peer_clock.h"

namespace pitlink {

class Pulse {
 public:
  /// A fresh connection, which took `handshake` to set up.
  void restart(Time now, Duration handshake);

  /// Forgets what was known of the last link.
  void change_path(Duration round_trip, Time now);
  /// On a thin link the car beats once a turn, and the pit answers each of its beats.
  void set_thin(bool thin, bool answers, Time now);

  /// Any bytes at all have arrived.
  void heard(Time now) { heard_at_ = now; }
  void on_data(const Packet& packet, Time now);
  void on_acknowledgement(const Acknowledgement& ack, Time now);

  /// Pictures have just been sent. A packet soon after them lets TCP see a lost tail at once.
  void on_burst(Time now);

  /// The acknowledgement to send now.
  Acknowledgement beat(PacketNumber first_lacking, BitRate own_speed, Time now);

  [[nodiscard]] Time next_beat() const { return next_beat_; }
  [[nodiscard]] Time heard_at() const { return heard_at_; }
  /// True when either direction has been silent for too long.
  [[nodiscard]] bool stalled(Time now) const;
  /// As `stalled`, with the least patience that the link allows.
  [[nodiscard]] bool faltering(Time now) const;
  [[nodiscard]] const PeerClock& clock() const { return clock_; }
  /// The sum of the gaps in the peer's stamps, and when we learnt of the last.
  [[nodiscard]] Duration peer_lateness() const { return peer_lateness_; }
  [[nodiscard]] Time peer_late_at() const { return peer_late_at_; }

 private:
  /// A time in which we wrote no acknowledgement.
  struct Gap {
    Time ended;
    Duration length{};
  };

  /// Zero for a pause between two acknowledgements that is within the usual.
  [[nodiscard]] Duration lateness_in(Duration pause) const;
  [[nodiscard]] bool silent_for(Duration patience, Time now) const;
  [[nodiscard]] BitRate speed() const;
  [[nodiscard]] Duration interval() const;

  PeerClock clock_;
  Time next_beat_;
  Time heard_at_;
  Time data_at_;
  Time voice_at_;
  Time echo_;
  Time echo_at_;
  Duration peer_deaf_for_{};
  Time beat_at_;
  std::deque<Gap> own_gaps_;  ///< Since the last acknowledgement that the peer has heard.
  Duration peer_lateness_{};
  Time peer_late_at_;
  Duration handshake_{};  ///< Stands in for the round trip until the connection has measured one.
  std::size_t unacknowledged_ = 0;
  BitRate own_speed_;
  BitRate peer_speed_;
  bool thin_ = false;
  bool answers_ = false;
};

}  // namespace pitlink
