// The date as this pit knows it. A board without a clock learns it from a car's GPS or the
// engineer's browser. The system's own clock is left alone. Any thread.
#pragma once

#include <optional>

#include "proto/command.h"

namespace pitlink::pit {

void learn_present_date(std::chrono::sys_time<Duration> date, OutingDate::Source source);

/// Tells a car when an outing began that has run for so long. Or that this pit has no idea.
[[nodiscard]] Command date_for_car(Duration outing_time);

}  // namespace pitlink::pit
