// Tells which CAN frames the car has to send, over a thin link, for some channels to be shown.
#pragma once

#include "common/telemetry/channels/catalogue.h"
#include "proto/link_messages.h"

namespace pitlink {

/// The first channels have first claim to the room that there is.
[[nodiscard]] std::vector<WantedFrame> frames_holding(const std::vector<std::string>& channels,
                                                      const Catalogue& catalogue);

}  // namespace pitlink
