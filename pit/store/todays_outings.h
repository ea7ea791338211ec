// Tells which of the car's outings are from today, by the car's own clock, which may be wrong.
#pragma once

#include "proto/copy.h"

namespace pitlink::pit {

/// How many of the outings, newest first, began within 18 hours of the newest. A board without a
/// clock puts all of them there, and so errs towards copying.
[[nodiscard]] std::size_t count_todays(std::span<const ListedOuting> newest_first);

}  // namespace pitlink::pit
