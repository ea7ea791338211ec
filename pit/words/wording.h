// A car, its copy and its alarms, in the words that every front end uses.
#pragma once

#include "common/outing/event.h"
#include "common/words/figures.h"
#include "pit/live/store/copy_state.h"

namespace pitlink::pit {

/// "#5  FST 05", or without a number the name alone.
[[nodiscard]] std::string car_title(int number, const std::string& name);
[[nodiscard]] std::string copy_text(const CopyState& copy);
/// "Alarm at 1:05: Health.Oil was 0.4 bar".
[[nodiscard]] std::string alarm_text(const Event& alarm);

}  // namespace pitlink::pit
