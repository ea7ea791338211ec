#include "common/wifi/wifi_setup.h"

#include <unistd.h>

#include <fstream>

#include "common/sys/clock.h"
#include "common/sys/file.h"
#include "common/sys/log.h"
#include "common/sys/run_program.h"
#include "common/sys/signals.h"
#include "common/sys/worker.h"
#include "common/wifi/adapters.h"
#include "common/wifi/network.h"
#include "common/wifi/nl80211.h"

namespace pitlink {
namespace {

/// A Raspberry Pi starts with its radio switched off.
void unblock_radio(const std::string& name) {
  std::error_code ignored;
  for (const auto& entry :
       fs::directory_iterator("/sys/class/net/" + name + "/phy80211", ignored)) {
    if (entry.path().filename().string().starts_with("rfkill"))
      std::ofstream(entry.path() / "soft") << 0;
  }
}

/// The kernel's usual timers ask for the pit's hardware address once a second, and forget it after
/// a minute without an answer.
void shorten_neighbour_timers(const std::string& name) {
  for (const auto& [timer, value] : {std::pair{"retrans_time_ms", 100},
                                     {"base_reachable_time_ms", 600'000},
                                     {"gc_stale_time", 3600}}) {
    if (!(std::ofstream(fs::path("/proc/sys/net/ipv4/neigh") / name / timer)
          << value << std::flush))
      fail("cannot set {} of {}: {}", timer, name, reason());
  }
}

void prepare(const WifiConfig& config, const NetworkInterface& radio) {
  const auto& name = radio.name;
  if (fs::exists("/run/NetworkManager/devices"))
    program_succeeds({"nmcli", "device", "set", name, "managed", "no"});
  if (!config.country.empty()) run_program({"iw", "reg", "set", config.country});
  unblock_radio(name);
  run_program({"ip", "link", "set", "dev", name, "down"});
  run_program({"iw", "dev", name, "set", "type", "managed"});
  run_program({"ip", "-4", "address", "flush", "dev", name});
  run_program({"ip", "link", "set", "dev", name, "up"});
  // Most drivers refuse this in any type but managed, and keep the setting when the type changes.
  if (is_power_saving(radio.index))
    program_succeeds({"iw", "dev", name, "set", "power_save", "off"});
  shorten_neighbour_timers(name);
}

WifiNetworkPtr enter_network(const WifiConfig& config, const NetworkInterface& radio) {
  switch (config.mode) {
    case WifiMode::kJoin: return join_access_point(config, radio);
    case WifiMode::kHost: return host_access_point(config, radio);
    default: return enter_ad_hoc(config, radio);
  }
}

bool is_still_up(const NetworkInterface& radio) {
  return std::ranges::any_of(list_interfaces(), [&](const NetworkInterface& present) {
    return present.index == radio.index && present.up;
  });
}

void hold_interface(const WifiConfig& config, HealthLight& health, const std::stop_token& stop) {
  const auto radio = choose_adapter(list_adapters(), config.interface).interface;
  // The tools' own complaints reach the log on each try.
  if (health.get().state == Health::State::kFailed && !sleep_for(2s, stop)) return;
  prepare(config, radio);
  const auto network = enter_network(config, radio);
  // Last, so that Avahi and others do not see it come and go with the change of type.
  run_program({"ip", "address", "add", config.address, "dev", radio.name});
  health.set(Health::State::kOk,
             fmt::format("{} is at {} in \"{}\"", radio.name, config.address, config.name));
  // The supplicant takes the interface down for a moment when it changes the type.
  constexpr Duration kLongestDown = 2s;
  for (auto up_at = now(); sleep_for(network->tend(), stop);) {
    if (is_still_up(radio)) up_at = now();
    if (now() - up_at > kLongestDown) fail("{} has gone down", radio.name);
  }
}

}  // namespace

void require_wifi_password(const WifiConfig& config) {
  if (config.mode == WifiMode::kHost && config.password.empty())
    fail(
        "wifi_mode = \"host\" needs a wifi_password of 8 to 63 characters (for an open cell, set "
        "wifi_mode = \"adhoc\")");
  if (config.mode == WifiMode::kAdHoc && !config.password.empty())
    fail(
        "wifi_mode = \"adhoc\" is open, and cannot use wifi_password (remove that, or set "
        "wifi_mode = \"host\")");
}

void keep_wifi_up(const WifiConfig& config) {
  if (config.interface.empty())
    return log_info("wifi_interface is not set, so the Wi-Fi is left as it is");
  require_wifi_password(config);
  if (geteuid() != 0) fail("setting up the Wi-Fi needs root");
  HealthLight health("Wi-Fi");
  const auto worker = start_worker(
      "wifi", [&](const std::stop_token& stop) { hold_interface(config, health, stop); }, &health);
  while (!wait_for_stop_signal(1h)) {
  }
}

}  // namespace pitlink
