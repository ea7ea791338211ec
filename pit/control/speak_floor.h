// Decides who may speak to the driver: one person at a time, and whoever was first. Not
// thread-safe.
#pragma once

#include <optional>
#include <string>

#include "proto/units.h"

namespace pitlink::pit {

struct Talker {
  std::string
      press;  ///< Tells one press of one page's Speak from all others. Empty at this machine.
  std::string name;

  [[nodiscard]] bool is_here() const { return press.empty(); }
  bool operator==(const Talker&) const = default;
};

class SpeakFloor {
 public:
  /// A page holds Speak by sending speech. One that has been silent for this long is lost.
  static constexpr Duration kLongestSilence = 350ms;

  /// False when another speaks, or this press has been cut off.
  bool claim(const Talker& talker, Time now) {
    expire(now);
    const bool barred = !talker.is_here() && talker.press == cut_off_;
    if (barred || (holder_ && holder_->press != talker.press)) return false;
    holder_ = talker;
    claimed_at_ = now;
    return true;
  }
  void release(const Talker& talker) {
    if (holder_ && holder_->press == talker.press) holder_.reset();
  }
  void expire(Time now) {
    if (holder_ && !holder_->is_here() && now - claimed_at_ > kLongestSilence) holder_.reset();
  }
  /// Ends the call for good: its talker has to press Speak again.
  void cut_off() {
    if (holder_) cut_off_ = holder_->press;
    holder_.reset();
  }

  [[nodiscard]] const std::optional<Talker>& holder() const { return holder_; }

 private:
  std::optional<Talker> holder_;
  Time claimed_at_;
  std::string cut_off_;
};

}  // namespace pitlink::pit
