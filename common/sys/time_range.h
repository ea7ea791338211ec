// A stretch of an outing's time; by default, all of it.
#pragma once

#include "proto/units.h"

namespace pitlink {

struct TimeRange {
  Duration from{};
  Duration to = Duration::max();
};

}  // namespace pitlink
