// What a sender needs to know about the link in order to decide on its next message.
#pragma once

#include <optional>

#include "proto/units.h"

namespace pitlink {

struct LinkState {
  bool up = false;                  ///< Greeted, and heard from lately.
  bool takes_picture = false;       ///< False while earlier pictures are still waiting.
  bool held_up = false;             ///< Earlier pictures are overdue, so this one should be small.
  bool pictures_delivered = false;  ///< None is queued or on its way.
  bool clogged = false;             ///< More was sent than the link carries, and a queue stands.
  int resumptions = 0;              ///< Pictures may have been lost whenever this changes.
  BitRate capacity;
  Duration round_trip{};
  std::optional<Duration> peer_clock_offset;  ///< The peer's clock minus ours.
  Time heard_at;
  std::size_t spare_queued = 0;
  std::size_t high_queued = 0;
  /// For how long in all the peer sent nothing because it did not get to run.
  Duration peer_lateness{};
  /// Silent for long enough to take another link, if one is ready.
  bool faltering = false;
  bool thin = false;
  std::optional<BitRate> ceiling;        ///< For pictures, on a metered link.
  std::optional<BitRate> peer_capacity;  ///< The peer's own estimate, while it sends pictures.
};

}  // namespace pitlink
