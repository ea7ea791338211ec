// Settles when the outing began: by the GPS, else by the engineer's browser or the pit's clock,
// else by the board's. Any thread.
#pragma once

#include <atomic>
#include <functional>

#include "common/outing/manifest.h"
#include "common/sys/guarded.h"
#include "proto/command.h"

namespace pitlink::car {

class OutingClock {
 public:
  using OnChange = std::function<void(const OutingDate&)>;

  OutingClock(const Manifest& manifest, OnChange on_change);

  /// The first word of each source counts, unless a better one has spoken. A clock that agrees
  /// vouches for the date and leaves it, so that a feed's points stay where they are.
  void offer(OutingDate date);
  /// For a clock that may be behind. A board without one never runs ahead, so the later is nearer.
  void offer_unless_behind(OutingDate date);
  void offer(const Command& from_pit);
  [[nodiscard]] OutingDate date() const { return date_.get(); }

 private:
  OutingDate boards_;
  OnChange on_change_;
  Guarded<OutingDate> date_;
  std::atomic<bool> pit_has_it_ = false;  ///< And may be feeding by it.
};

}  // namespace pitlink::car
