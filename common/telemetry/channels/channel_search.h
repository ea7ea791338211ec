// Finds channels by words of their names and units. Any thread.
#pragma once

#include "common/telemetry/channels/bus_survey.h"

namespace pitlink {

/// The best first: an exact name, a name that starts so, and then the rest. Among equals, those
/// that are on the bus go first. With `*` in it, the text is a pattern.
[[nodiscard]] std::vector<const Signal*> search_channels(const Catalogue& catalogue,
                                                         std::string_view text,
                                                         const Traffic& traffic);

}  // namespace pitlink
