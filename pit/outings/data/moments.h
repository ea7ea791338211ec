// An outing's marks and alarms as one list, whoever noted them. Any thread.
#pragma once

#include "common/outing/event.h"
#include "common/telemetry/channels/alarms.h"
#include "pit/outings/data/outing_notes.h"

namespace pitlink::pit {

/// In order. A mark's `value` is its text. `found` are the alarms that today's limits find in the
/// log; where one was recorded too, it is listed once.
[[nodiscard]] std::vector<Event> moments_of(std::span<const Event> recorded,
                                            const OutingNotes& notes,
                                            std::span<const PastAlarm> found);

/// "Health.Oil was 0.4 bar, for 2.5 s", or a mark's text.
[[nodiscard]] std::string moment_text(const Event& moment);

}  // namespace pitlink::pit
