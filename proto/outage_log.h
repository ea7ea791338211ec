// Decides which of the peer's silences go down as outages. Whether the link was lost or the peer
// only late shows when the silence ends, so each is held back for a while. Not thread-safe.
#pragma once

#include "proto/link_state.h"

namespace pitlink {

class OutageLog {
 public:
  struct Change {
    bool up = false;
    Time at;

    bool operator==(const Change&) const = default;
  };

  /// A longer silence is an outage whatever its cause.
  explicit OutageLog(Duration longest_held_back = 5s) : longest_held_back_(longest_held_back) {}

  /// Call several times a second. Returns what has become certain, oldest first.
  [[nodiscard]] std::vector<Change> update(const LinkState& link, Time now);
  /// The peer has left.
  [[nodiscard]] std::vector<Change> end(Time now);
  /// We are leaving. A silence that is still held back counts as an outage.
  [[nodiscard]] std::vector<Change> close();

 private:
  Duration longest_held_back_;
  bool up_ = false;  ///< As last told.
  std::optional<Time> silent_since_;
  Duration lateness_before_{};
};

}  // namespace pitlink
