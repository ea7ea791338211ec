#include "car/net/wifi_status.h"

#include <ifaddrs.h>
#include <net/if.h>
#include <netdb.h>
#include <sys/ioctl.h>

// After net/if.h, whose definitions it would otherwise repeat.
#include <linux/wireless.h>

#include <algorithm>
#include <array>

#include "common/sys/file.h"
#include "common/sys/handle.h"

namespace pitlink::car {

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

Wifi read_wifi(const std::string& interface) {
  Wifi wifi;
  const Descriptor probe(socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0));
  iwreq request{};
  interface.copy(request.ifr_ifrn.ifrn_name, IFNAMSIZ - 1);
  wifi.power_saving =
      ioctl(probe.get(), SIOCGIWPOWER, &request) == 0 && request.u.power.disabled == 0;
  iw_statistics statistics{};
  request.u.data = {&statistics, sizeof statistics, 0};
  if (ioctl(probe.get(), SIOCGIWSTATS, &request) == 0 &&
      (statistics.qual.updated & (IW_QUAL_DBM | IW_QUAL_LEVEL_INVALID)) == IW_QUAL_DBM) {
    wifi.signal_dbm = static_cast<std::int8_t>(statistics.qual.level);
  }
  return wifi;
}

}  // namespace pitlink::car
