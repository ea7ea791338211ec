// The order in which things are copied.
#pragma once

#include <cstdint>

namespace pitlink::pit {

/// The most urgent first.
enum class Urgency : std::uint8_t {
  kHole,         ///< What the pit missed of the current outing.
  kOngoingHole,  ///< What it is still missing: while stopped, or from a camera that is not on show.
  kEarlierHole,  ///< What it missed of an earlier outing, and the few bytes that describe one.
  kUnseen,       ///< An earlier outing that it did not watch.
  kSeenSmall,
  kRest,
};

}  // namespace pitlink::pit
