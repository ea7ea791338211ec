// What the pit tells the car about the link that a connection runs over.
#pragma once

#include "proto/units.h"

namespace pitlink {

struct LinkTerms {
  int ceiling_kbit = 0;  ///< For pictures on a metered link; 0 for none.
  bool thin = false;     ///< Too slow for pictures: see `ThinJudge`.
  /// As measured on a link that the session is new to. Both are 0 for the one that it had.
  Duration round_trip{};
  int capacity_kbit = 0;

  bool operator==(const LinkTerms&) const = default;
};

/// On a thin link, each end writes once in this time, since headers would else take all of it.
constexpr Duration kThinTurn = 200ms;

}  // namespace pitlink
