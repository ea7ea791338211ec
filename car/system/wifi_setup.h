// `pitlink-car wifi`: sets up the one interface that the config names, and does so again whenever
// it is replugged or goes down.
#pragma once

#include "car/config.h"

namespace pitlink::car {

/// Runs until a stop signal comes. Returns at once when no interface is named.
void keep_wifi_up(const WifiConfig& config);

}  // namespace pitlink::car
