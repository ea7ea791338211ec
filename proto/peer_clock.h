// Estimates the peer's clock and the path's delay from the times in acknowledgements.
#pragma once

#include "proto/recent_best.h"

namespace pitlink {

class PeerClock {
 public:
  /// We sent at `sent` and got the answer at `now`; the other two are on the peer's clock.
  void add(Time sent, Time peer_received, Time peer_sent, Time now) {
    outward_.add(peer_received - sent, now);
    inward_.add(now - peer_sent, now);
    standing_.add(std::clamp<Duration>((now - sent) - (peer_sent - peer_received), 0us, 2s), now);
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
  // Each includes the offset, with opposite signs.
  RecentBest<Duration> outward_{2s};
  RecentBest<Duration> inward_{2s};
  RecentBest<Duration> standing_{400ms};
};

}  // namespace pitlink
