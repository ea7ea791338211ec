// Decides whether the link in use is thin: a serial radio, or the like, with no room for a picture.
// For the pit. Not thread-safe.
//
// Pictures show that a link is thin, since their capacity estimate stays at the bottom. So does a
// queue that stands while little arrives. With no pictures, something else must show that the link
// is wide again, and it costs almost nothing: on a thin link a longer turn of the car's takes
// clearly longer to arrive, and on a wide one it does not.
#pragma once

#include <deque>
#include <optional>

#include "proto/units.h"

namespace pitlink {

class ThinJudge {
 public:
  static constexpr BitRate kThinBelow{60};
  [[nodiscard]] static bool is_thin(BitRate capacity) { return capacity.kbit < kThinBelow.kbit; }
  /// By so much, the car lengthens some of its turns.
  static constexpr std::size_t kPaddingBytes = 180;

  explicit ThinJudge(bool thin = false) : thin_(thin) {}

  /// The car's present estimate, from each acknowledgement that has one.
  void note_estimate(BitRate estimate, Time now);
  /// A write of the car's has come. `transit` may be off by any constant.
  void note_turn(std::size_t bytes, Duration transit, std::optional<Duration> empty_round_trip);
  /// Bytes of the car's have come. `round_trip` includes any queue that stands.
  void note_arrival(std::size_t bytes, Duration round_trip, Time now);

  [[nodiscard]] bool thin() const { return thin_; }

 private:
  struct Turn {
    std::size_t bytes = 0;
    Duration transit{};
  };

  bool thin_;
  std::optional<Time> low_since_;
  Time low_at_;
  std::optional<Time> queued_since_;
  Time arrived_at_;
  std::size_t bytes_while_queued_ = 0;
  std::deque<Turn> turns_;
  int quick_turns_ = 0;
};

}  // namespace pitlink
