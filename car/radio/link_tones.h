// Tells the driver when the pit can no longer hear, and when it can again. Not thread-safe.
#pragma once

#include "common/audio/beep.h"

namespace pitlink::car {

class LinkTones {
 public:
  /// Call for every block, so that the time is known.
  void mix_into(Block& block, bool link_up, bool wanted) {
    // A blink that loses half a word is not worth a distraction in a corner.
    constexpr Duration kLostAfter = 500ms;
    constexpr Duration kBackAfter = 200ms;
    differing_for_ = link_up == told_up_ ? 0us : differing_for_ + kBlockDuration;
    if (differing_for_ >= (link_up ? kBackAfter : kLostAfter)) {
      told_up_ = link_up;
      // Falling for lost, rising for back.
      if (wanted && had_link_)
        tone_.start(link_up ? make_beep({600, 900}, 80ms, 0.2) : make_beep({900, 600}, 80ms, 0.2));
      had_link_ = true;
    }
    tone_.mix_into(block);
  }

 private:
  bool told_up_ = false;
  bool had_link_ = false;
  Duration differing_for_{};
  OneShot tone_;
};

}  // namespace pitlink::car
