// Merges what the car and the pit each noted about an outing.
#pragma once

#include "common/outing/event.h"

namespace pitlink::pit {

/// In order, each once. An outage is a `kLinkDown` with its length, up to `end` if it never ended.
[[nodiscard]] std::vector<Event> read_outing_events(const fs::path& folder, Duration end,
                                                    std::vector<std::string>& notes);

}  // namespace pitlink::pit
