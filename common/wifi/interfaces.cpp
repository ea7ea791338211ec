#include "common/wifi/interfaces.h"

#include <ifaddrs.h>
#include <net/if.h>
#include <netdb.h>

#include <algorithm>
#include <array>

#include "common/sys/file.h"
#include "common/sys/handle.h"

namespace pitlink {

std::vector<NetworkInterface> list_interfaces() {
  std::vector<NetworkInterface> interfaces;
  ifaddrs* list = nullptr;
  if (getifaddrs(&list) != 0) return interfaces;
  const Handle<ifaddrs, freeifaddrs> owner(list);
  for (const auto* entry = list; entry != nullptr; entry = entry->ifa_next) {
    auto known = std::ranges::find(interfaces, entry->ifa_name, &NetworkInterface::name);
    if (std::error_code ignored; known == interfaces.end()) {
      known = interfaces.insert(
          known, {entry->ifa_name, if_nametoindex(entry->ifa_name),
                  fs::exists(fs::path("/sys/class/net") / entry->ifa_name / "phy80211", ignored),
                  (entry->ifa_flags & IFF_UP) != 0});
    }
    std::array<char, NI_MAXHOST> text{};
    if (entry->ifa_addr != nullptr &&
        getnameinfo(entry->ifa_addr, sizeof(sockaddr_in6), text.data(), text.size(), nullptr, 0,
                    NI_NUMERICHOST) == 0)
      known->addresses.emplace_back(text.data());
  }
  return interfaces;
}

std::optional<NetworkInterface> wifi_interface_at(const std::string& address) {
  for (const auto& interface : list_interfaces()) {
    if (interface.wireless && std::ranges::count(interface.addresses, address) > 0)
      return interface;
  }
  return std::nullopt;
}

}  // namespace pitlink
