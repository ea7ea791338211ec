// Judges whether the board has room for two encodes of each frame, by how long the recording's
// frames take from the camera to the encoder's end. That counts whatever holds them up: the live
// encoder, other programs, or a hot processor. Not thread-safe.
#pragma once

#include <algorithm>

#include "proto/units.h"

namespace pitlink::car {

class BoardRoom {
 public:
  [[nodiscard]] bool has_room() const { return has_room_; }

  void add(Duration spent, Duration period, Time now) {
    // One frame that the system held up says little.
    load_ += (std::min(to_seconds(spent) / to_seconds(period), 3.0) - load_) / 8;
    if (load_ > kRoomy) tight_at_ = now;
    if (has_room_ && load_ > kTooBusy) {
      const bool tried_in_vain = now - tried_at_ < wait_;
      wait_ = tried_in_vain ? std::min<Duration>(2 * wait_, kLongestWait) : kFirstWait;
      has_room_ = false;
    } else if (!has_room_ && now - tight_at_ > wait_) {
      tried_at_ = now;
      has_room_ = true;
    }
  }

 private:
  // Past 1, frames queue, and a quarter of a second later they are lost.
  static constexpr double kTooBusy = 0.9;
  // A second encode about doubles it.
  static constexpr double kRoomy = 0.4;
  static constexpr Duration kFirstWait = 30s;
  static constexpr Duration kLongestWait = 16min;

  bool has_room_ = true;
  double load_ = 0;
  Time tight_at_;
  Time tried_at_ = Time() - 24h;  // Long ago, even on a board that has just started.
  Duration wait_ = kFirstWait;
};

}  // namespace pitlink::car
