// What the pit says about each device and recording, on the car and here.
#pragma once

#include "common/words/verdict.h"
#include "pit/control/pit_state.h"

namespace pitlink::pit {

struct HealthRow {
  std::string name;
  std::optional<Verdict> verdict;  ///< Without one, the row is a heading.
};

/// Parts that this car or this pit lacks have no row.
[[nodiscard]] std::vector<HealthRow> health_rows(const PitState& state);

}  // namespace pitlink::pit
