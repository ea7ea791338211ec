// This machine's part in a Wi-Fi network, in one of three modes. It leaves when this is dropped.
// For one thread.
#pragma once

#include <memory>

#include "common/wifi/interfaces.h"
#include "common/wifi/wifi_config.h"
#include "proto/units.h"

namespace pitlink {

class WifiNetwork {
 public:
  virtual ~WifiNetwork() = default;

  /// Does what is due, and says when to call again. Throws when the interface must be set up anew.
  [[nodiscard]] virtual Duration tend() = 0;
};

/// Each is handed an interface that is up, and of the type managed.
using WifiNetworkPtr = std::unique_ptr<WifiNetwork>;
[[nodiscard]] WifiNetworkPtr enter_ad_hoc(const WifiConfig& config, const NetworkInterface& radio);
[[nodiscard]] WifiNetworkPtr join_access_point(const WifiConfig& config,
                                               const NetworkInterface& radio);
[[nodiscard]] WifiNetworkPtr host_access_point(const WifiConfig& config,
                                               const NetworkInterface& radio);

/// "FIRST,LAST,MASK": the half of the subnet ("10.74.60.1/24") in which that address is not.
[[nodiscard]] std::string dhcp_range(const std::string& subnet);

}  // namespace pitlink
