// A car or a pit box as a WPA2 access point that hands out addresses.
#include <arpa/inet.h>

#include "common/sys/clock.h"
#include "common/sys/run_program.h"
#include "common/wifi/network.h"
#include "common/wifi/supplicant.h"
#include "common/wifi/supplicant_socket.h"

namespace pitlink {
namespace {

constexpr Duration kTimeToStart = 20s;

std::string dotted(std::uint32_t address) {
  return fmt::format("{}.{}.{}.{}", address >> 24, address >> 16 & 255, address >> 8 & 255,
                     address & 255);
}

Words dhcp_server(const WifiConfig& config, const std::string& interface) {
  return {"dnsmasq", "--keep-in-foreground", "--conf-file=/dev/null",
          "--pid-file=", "--log-facility=-", "--interface=" + interface, "--except-interface=lo",
          "--bind-dynamic", "--dhcp-range=" + dhcp_range(config.address) + ",24h",
          // It offers no router and no name server, so the laptop keeps its way to the internet.
          "--port=0", "--dhcp-option=option:router", "--dhcp-option=option:dns-server",
          // It stores nothing, and after a power cut lets each laptop keep the address that it has.
          "--leasefile-ro", "--dhcp-authoritative",
          // Probing an address first would delay each answer by three seconds.
          "--no-ping"};
}

class HostedNetwork : public WifiNetwork {
 public:
  HostedNetwork(const WifiConfig& config, const NetworkInterface& radio)
      : interface_(radio.name),
        channel_(config.channel),
        supplicant_(config, radio.name,
                    fmt::format("mode=2\nfrequency={}\nkey_mgmt=WPA-PSK\nproto=RSN\npairwise=CCMP\n"
                                "group=CCMP\nwps_disabled=1\ndtim_period=1\n",
                                config.megahertz())),
        dhcp_(dhcp_server(config, radio.name)) {}

  Duration tend() override {
    if (dhcp_.succeeded(false)) fail("dnsmasq, which hands out the addresses, has ended");
    if (supplicant_field(supplicant_.ask("STATUS"), "wpa_state") == "COMPLETED") hosted_at_ = now();
    if (now() - hosted_at_ > kTimeToStart) {
      fail(
          "{} cannot be an access point on channel {} (set wifi_country, or try channel 6; `iw "
          "list` must show the mode AP)",
          interface_, channel_);
    }
    return 1s;
  }

 private:
  std::string interface_;
  int channel_;
  Supplicant supplicant_;
  Child dhcp_;
  Time hosted_at_ = now();
};

}  // namespace

std::string dhcp_range(const std::string& subnet) {
  const auto slash = subnet.find('/');
  const std::uint32_t own = ntohl(inet_addr(subnet.substr(0, slash).c_str()));
  const std::uint32_t size = 1U << (32 - std::stoi(subnet.substr(slash + 1)));
  const std::uint32_t mask = ~(size - 1);
  const std::uint32_t lowest = own & mask;
  const std::uint32_t middle = lowest + size / 2;
  const auto first = own < middle ? middle : lowest + 1;
  const auto last = own < middle ? lowest + size - 2 : middle - 1;
  return fmt::format("{},{},{}", dotted(first), dotted(last), dotted(mask));
}

WifiNetworkPtr host_access_point(const WifiConfig& config, const NetworkInterface& radio) {
  return std::make_unique<HostedNetwork>(config, radio);
}

}  // namespace pitlink
