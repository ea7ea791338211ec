// Judges whether the engineer's last call reached the car.
#pragma once

#include <array>

#include "proto/status.h"

namespace pitlink::pit {

struct CallFate {
  enum class Verdict : std::uint8_t { kNoCall, kOnItsWay, kUnconfirmed, kHeard, kPartly, kLost };

  Verdict verdict = Verdict::kNoCall;
  int percent = 0;
};

[[nodiscard]] constexpr const char* to_string(CallFate::Verdict verdict) {
  constexpr std::array kNames{"none", "on_its_way", "unconfirmed", "heard", "partly", "lost"};
  return kNames.at(static_cast<std::size_t>(verdict));
}

/// `settled` says that the car's receipt was written after all of the call could have arrived.
[[nodiscard]] constexpr CallFate judge_call(CallReceipt spoken, CallReceipt receipt, bool settled,
                                            bool link_up) {
  using enum CallFate::Verdict;
  if (spoken.heard <= 0us) return {};
  const auto heard = receipt.call == spoken.call ? std::min(receipt.heard, spoken.heard) : 0us;
  const auto percent = static_cast<int>(heard * 100 / spoken.heard);
  if (!settled) return {link_up ? kOnItsWay : kUnconfirmed, percent};
  // The last frame of a call is silence, and the receipt is rounded.
  return {percent >= 97 ? kHeard : heard > 0us ? kPartly : kLost, percent};
}

}  // namespace pitlink::pit
