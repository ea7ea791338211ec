// Announces the car through Avahi, on a thread of its own.
#pragma once

#include <thread>

#include "car/config/config.h"

namespace pitlink::car {

/// Starts nothing for a car that only this machine can reach. The key must exist.
[[nodiscard]] std::jthread start_announcing(const Config& config);

}  // namespace pitlink::car
