// What needs the engineer, whichever view is open. Plain functions of the state.
#pragma once

#include "common/words/verdict.h"
#include "pit/control/pit_state.h"

namespace pitlink::pit {

struct NoticeScope {
  const PitState* chosen = nullptr;  ///< Null while there is no car.
  const PitState* other = nullptr;
  bool health_on_show = false;  ///< The chosen car's cautions then need no notice.
  bool past_on_show = false;    ///< A replay or a review, which a present alarm is no part of.
};

struct Notices {
  std::vector<Verdict> alarms;  ///< Those that are on, worst first, and then those missed.
  std::vector<Verdict> faults;  ///< The worst first.
};

/// Each list is short; its last line counts what was left out.
[[nodiscard]] Notices notices_for(const NoticeScope& scope);

/// What closing the pit now would cut short of this car's copy. Empty for nothing.
[[nodiscard]] std::string unfinished_copy(const PitState& state);

}  // namespace pitlink::pit
