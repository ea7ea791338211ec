// One of the ways to a car, as the pit shows it.
#pragma once

#include <optional>
#include <string>

#include "proto/units.h"

namespace pitlink::pit {

struct LinkReport {
  enum class State : std::uint8_t { kDown, kReady, kInUse };

  std::string address;
  State state = State::kDown;
  bool metered = false;
  bool learnt = false;
  bool thin = false;
  std::optional<BitRate> capacity;
  Duration round_trip{};
  std::int64_t bytes = 0;  ///< Both ways, with the headers of TCP and IP.
};

}  // namespace pitlink::pit
