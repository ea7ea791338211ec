// Judges whether the engineer's last call reached the car.
#pragma once

#include <array>

#include "proto/status.h"

namespace pitlink::pit {

struct CallFate {
  enum class Outcome : std::uint8_t { kNoCall, kOnItsWay, kUnconfirmed, kHeard, kPartly, kLost };

  Outcome outcome = Outcome::kNoCall;
  int percent = 0;
  bool earpiece_failed = false;  ///< When the call arrived.
};

[[nodiscard]] constexpr const char* to_string(CallFate::Outcome outcome) {
  constexpr std::array kNames{"none", "on_its_way", "unconfirmed", "heard", "partly", "lost"};
  return kNames.at(static_cast<std::size_t>(outcome));
}

/// `settled` says that the car's receipt was written after all of the call could have arrived.
[[nodiscard]] constexpr CallFate judge_call(CallReceipt spoken, CallReceipt receipt, bool settled,
                                            bool link_up) {
  using enum CallFate::Outcome;
  if (spoken.heard <= 0us) return {};
  const auto heard = receipt.call == spoken.call ? std::min(receipt.heard, spoken.heard) : 0us;
  const auto percent = static_cast<int>(heard * 100 / spoken.heard);
  if (!settled) return {link_up ? kOnItsWay : kUnconfirmed, percent};
  // The last frame of a call is silence, and the receipt is rounded.
  return {percent >= 97 ? kHeard : heard > 0us ? kPartly : kLost, percent};
}

/// Follows the last call through outages and restarts of the car, which forgets what it has heard.
/// Not thread-safe.
class CallJudge {
 public:
  /// `spoken` is the latest call so far.
  void note_spoken(CallReceipt spoken, Time now);
  void note_link(bool up, Time now);
  void note_status(const Status& status, Duration round_trip, Time now);
  /// The car counts from nothing again.
  void start_session();

  [[nodiscard]] CallFate fate() const;

 private:
  /// How much of the last call the car has confirmed, over all sessions.
  [[nodiscard]] Duration heard() const;

  CallReceipt spoken_;
  Time spoke_at_;
  bool up_ = false;
  Time up_at_;
  CallReceipt receipt_;
  bool settled_ = false;  ///< The receipt was written after all of the call could have arrived.
  bool earpiece_failed_ = false;
  Duration heard_in_earlier_sessions_{};
  bool sent_in_this_session_ = false;
  bool unaccounted_ = false;  ///< A session ended before it had said what became of its part.
};

}  // namespace pitlink::pit
