// The Wi-Fi adapters of this machine, and which of them the config means. Names such as wlan0 go to
// whichever driver is first at boot, so an adapter can also be chosen by what it is.
#pragma once

#include "common/wifi/interfaces.h"

namespace pitlink {

struct Adapter {
  NetworkInterface interface;
  /// The one that it was made with. NetworkManager changes the interface's own while it scans.
  std::string hardware_address;
  bool usb = false;
};

/// In the order of their hardware addresses, which is the same at every boot.
[[nodiscard]] std::vector<Adapter> list_adapters();

/// `wanted` is a name, a hardware address in lower case, or "usb". Throws when nothing fits.
[[nodiscard]] Adapter choose_adapter(const std::vector<Adapter>& adapters,
                                     const std::string& wanted);

/// For `pitlink-car devices`.
[[nodiscard]] std::string describe_adapters();

}  // namespace pitlink
