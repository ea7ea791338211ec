// `pitlink-car wifi`: sets up the one interface that the config names, and does so again whenever
// it is replugged or goes down.
#pragma once

#include "common/wifi/wifi_config.h"

namespace pitlink {

/// Throws when the mode needs one and the config has none, or cannot use the one that it has.
/// The rest of the car runs all the same.
void require_wifi_password(const WifiConfig& config);

/// Runs until a stop signal comes. Returns at once when no interface is named.
void keep_wifi_up(const WifiConfig& config);

}  // namespace pitlink
