// Estimates the peer's clock and the path's delay from the times in acknowledgements.
//
// The quickest recent crossing in each direction is the path's delay plus or minus the offset. A
// machine's clock stands still while it sleeps, so the offset can step. One direction then seems
// quicker at once, while the other's record would stand for seconds. No round trip takes less than
// no time, so a negative one gives the step away, and the outdated record is dropped.
#pragma once

#include "proto/recent_best.h"

namespace pitlink {

class PeerClock {
 public:
  /// We sent at `sent` and got the answer at `now`; the other two are on the peer's clock.
  void add(Time sent, Time peer_received, Time peer_sent, Time now) {
    const auto outward = peer_received - sent;
    const auto inward = now - peer_sent;
    // We have slept between the question and its answer.
    if (outward + inward < -kMostDrift) return add_one_way(peer_sent, now);
    outward_.add(outward, now);
    inward_.add(inward, now);
    standing_.add(std::clamp<Duration>(outward + inward, 0us, 2s), now);
    if (outward_.value() + inward_.value() >= -kMostDrift) return;
    outward_.restart(outward, now);
    inward_.restart(inward, now);
  }

  /// A stamp that answers none of ours. It can only show that we have slept.
  void add_one_way(Time peer_sent, Time now) {
    const auto inward = now - peer_sent;
    if (!known() || outward_.value() + inward >= -kMostDrift) return;
    outward_.restart(empty_round_trip() - inward, now);
    inward_.restart(inward, now);
  }

  /// The session has moved to another link. The clocks are the same, so the offset stays.
  void change_path(Duration round_trip, Time now) {
    if (!known()) return;
    const auto kept = offset();
    outward_.restart(round_trip / 2 + kept, now);
    inward_.restart(round_trip / 2 - kept, now);
    standing_.restart(round_trip, now);
  }

  [[nodiscard]] bool known() const { return outward_.known(); }

  /// The peer's clock minus ours, if an empty path is equally long both ways.
  [[nodiscard]] Duration offset() const { return (outward_.value() - inward_.value()) / 2; }

  /// When, on the peer's clock, something sent at `sent` would arrive over an empty path.
  [[nodiscard]] Time earliest_arrival(Time sent) const { return sent + outward_.value(); }

  [[nodiscard]] Duration empty_round_trip() const {
    return std::clamp<Duration>(outward_.value() + inward_.value(), 0us, 1s);
  }

  /// Includes queues that last, but not the moment's wait behind one picture.
  [[nodiscard]] Duration round_trip() const { return standing_.value(); }

 private:
  // Far more than two running clocks drift apart while a sample is remembered.
  static constexpr Duration kMostDrift = 10ms;

  // Each includes the offset, with opposite signs.
  RecentBest<Duration> outward_{2s};
  RecentBest<Duration> inward_{2s};
  RecentBest<Duration> standing_{400ms};
};

}  // namespace pitlink
