// What the limits of a layout can see at this moment. For the thread of the telemetry.
#pragma once

#include "common/telemetry/channels/telemetry.h"

namespace pitlink {

/// By channel, why each limit is blind, wholly or in part. `listened` is how long readings have had
/// the chance to come; `at` is empty while they have none.
[[nodiscard]] std::map<std::string, std::string> blind_limits(const Telemetry& telemetry,
                                                              std::optional<Duration> at,
                                                              Duration listened);

/// Whether the newest value of a tile's channel is past that level, and still fresh at `at`.
[[nodiscard]] bool is_still_past(const Telemetry& telemetry, const std::string& channel,
                                 Level level, Duration at);

}  // namespace pitlink
