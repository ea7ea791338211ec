#include "car/net/wifi.h"

#include <ifaddrs.h>
#include <linux/wireless.h>
#include <netdb.h>
#include <sys/ioctl.h>

#include <array>

#include "common/sys/file.h"
#include "common/sys/handle.h"
#include "common/sys/log.h"

namespace pitlink::car {
namespace {

std::string interface_with(const std::string& address) {
  ifaddrs* list = nullptr;
  if (getifaddrs(&list) != 0) return "";
  const Handle<ifaddrs, freeifaddrs> owner(list);
  for (const auto* entry = list; entry != nullptr; entry = entry->ifa_next) {
    std::array<char, NI_MAXHOST> text{};
    if (entry->ifa_addr != nullptr &&
        getnameinfo(entry->ifa_addr, sizeof(sockaddr_in6), text.data(), text.size(), nullptr, 0,
                    NI_NUMERICHOST) == 0 &&
        address == text.data()) {
      return entry->ifa_name;
    }
  }
  return "";
}

Wifi read_wifi(const std::string& local_address) {
  Wifi wifi;
  const auto interface = interface_with(local_address);
  if (interface.empty()) return wifi;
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

}  // namespace

WifiWatch::WifiWatch() {
  thread_ = start_worker("wifi", [this](const std::stop_token& stop) {
    do {
      const auto address = asked_.pop(stop);
      if (!address) continue;
      const auto wifi = read_wifi(*address);
      if (wifi.power_saving && !latest_.get().power_saving)
        log_warning(
            "Wi-Fi power saving is on, which adds delay (iw dev DEVICE set power_save off)");
      latest_.set(wifi);
    } while (sleep_for(1s, stop));
  });
}

Wifi WifiWatch::latest(const std::string& local_address) {
  asked_.push(local_address);
  return latest_.get();
}

}  // namespace pitlink::car
