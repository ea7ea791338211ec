// Learns how long a channel usually pauses, and so when it has gone quiet. Not thread-safe.
//
// A pause is usual once another as long has come within four times its length. So the pauses
// between bursts are, and a single dropout is not.
#pragma once

#include <optional>
#include <vector>

#include "proto/units.h"

namespace pitlink {

constexpr Duration kLeastPatience = 500ms;

class Pace {
 public:
  /// For each sample in turn. Returns how long it stays fresh. A `paged` channel comes with one
  /// page of a multiplexed message, and is given longer.
  Duration note(Duration at, bool paged = false);
  [[nodiscard]] Duration patience() const { return patience_; }

 private:
  struct Pause {
    Duration length{};
    Duration counts_until{};
  };

  std::optional<Duration> first_at_;
  Duration last_at_{};
  Duration patience_{};
  std::vector<Pause> pauses_;  ///< Longest first.
};

}  // namespace pitlink
