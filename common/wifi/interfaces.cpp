#include "common/wifi/interfaces.h"

#include <arpa/inet.h>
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
    known->running = (entry->ifa_flags & IFF_RUNNING) != 0;
    std::array<char, NI_MAXHOST> text{};
    if (entry->ifa_addr != nullptr &&
        getnameinfo(entry->ifa_addr, sizeof(sockaddr_in6), text.data(), text.size(), nullptr, 0,
                    NI_NUMERICHOST) == 0)
      known->addresses.emplace_back(text.data());
  }
  return interfaces;
}

Nearness nearness_of(const std::string& address) {
  ifaddrs* list = nullptr;
  if (getifaddrs(&list) != 0) return Nearness::kFar;
  const Handle<ifaddrs, freeifaddrs> owner(list);
  const auto number_of = [](const sockaddr* any) {
    return reinterpret_cast<const sockaddr_in*>(any)->sin_addr.s_addr;
  };
  const auto wanted = inet_addr(address.c_str());
  auto nearness = Nearness::kFar;
  for (const auto* entry = list; entry != nullptr; entry = entry->ifa_next) {
    if (entry->ifa_addr == nullptr || entry->ifa_addr->sa_family != AF_INET ||
        entry->ifa_netmask == nullptr)
      continue;
    if (number_of(entry->ifa_addr) == wanted) return Nearness::kThisMachine;
    const bool same_network =
        ((number_of(entry->ifa_addr) ^ wanted) & number_of(entry->ifa_netmask)) == 0;
    if (same_network && (entry->ifa_flags & IFF_BROADCAST) != 0) nearness = Nearness::kLocal;
  }
  return nearness;
}

std::vector<std::string> own_ipv4_addresses() {
  auto interfaces = list_interfaces();
  std::ranges::stable_partition(interfaces, &NetworkInterface::wireless);
  std::vector<std::string> addresses;
  for (const auto& interface : interfaces) {
    for (const auto& address : interface.addresses) {
      const bool usable = address.find(':') == std::string::npos && !address.starts_with("127.");
      if (interface.running && usable) addresses.push_back(address);
    }
  }
  return addresses;
}

std::optional<NetworkInterface> wifi_interface_at(const std::string& address) {
  for (const auto& interface : list_interfaces()) {
    if (interface.wireless && std::ranges::count(interface.addresses, address) > 0)
      return interface;
  }
  return std::nullopt;
}

}  // namespace pitlink
