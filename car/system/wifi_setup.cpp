#include "car/system/wifi_setup.h"

#include <fmt/ranges.h>
#include <sys/mman.h>
#include <unistd.h>

#include <fstream>

#include "car/net/wifi_status.h"
#include "car/system/child.h"
#include "common/sys/clock.h"
#include "common/sys/error.h"
#include "common/sys/log.h"
#include "common/sys/signals.h"
#include "common/sys/worker.h"

namespace pitlink::car {
namespace {

using Words = std::vector<std::string>;

// With one cell for all, two ends that start out of range cannot found two networks of one name.
constexpr const char* kAdHocCell = "02:50:49:54:4c:4b";

bool succeeds(const Words& words) { return Child(words).succeeded(true).value_or(false); }

void run_program(const Words& words) {
  if (!succeeds(words)) fail("\"{}\" failed (the line before says why)", fmt::join(words, " "));
}

std::optional<NetworkInterface> find_interface(const std::string& name) {
  const auto all = list_interfaces();
  const auto found = std::ranges::find(all, name, &NetworkInterface::name);
  return found == all.end() ? std::nullopt : std::optional(*found);
}

void prepare(const WifiConfig& config) {
  const auto& name = config.interface;
  if (fs::exists("/run/NetworkManager/devices"))
    succeeds({"nmcli", "device", "set", name, "managed", "no"});
  if (!config.country.empty()) run_program({"iw", "reg", "set", config.country});
  // A Raspberry Pi starts with its radio switched off.
  std::error_code ignored;
  for (const auto& entry :
       fs::directory_iterator("/sys/class/net/" + name + "/phy80211", ignored)) {
    if (entry.path().filename().string().starts_with("rfkill"))
      std::ofstream(entry.path() / "soft") << 0;
  }
  run_program({"ip", "link", "set", "dev", name, "down"});
  run_program({"iw", "dev", name, "set", "type", config.ad_hoc ? "ibss" : "managed"});
  run_program({"ip", "-4", "address", "flush", "dev", name});
  run_program({"ip", "address", "add", config.address, "dev", name});
  run_program({"ip", "link", "set", "dev", name, "up"});
  if (read_wifi(name).power_saving) succeeds({"iw", "dev", name, "set", "power_save", "off"});
  // The kernel's usual timers ask for the pit's hardware address once a second, and forget it after
  // a minute without an answer.
  for (const auto& [timer, value] : {std::pair{"retrans_time_ms", 100},
                                     {"base_reachable_time_ms", 600'000},
                                     {"gc_stale_time", 3600}}) {
    if (!(std::ofstream(fs::path("/proc/sys/net/ipv4/neigh") / name / timer)
          << value << std::flush))
      fail("cannot set {} of {}: {}", timer, name, reason());
  }
}

void found_cell(const WifiConfig& config) {
  const int megahertz =
      config.channel <= 13 ? 2407 + 5 * config.channel : 5000 + 5 * config.channel;
  Words join{"iw",         "dev",       config.interface,          "ibss",
             "join",       config.name, std::to_string(megahertz), "HT20",
             "fixed-freq", kAdHocCell};
  if (succeeds(join)) return;
  // Older radios have only 802.11g.
  join.erase(join.end() - 3);
  run_program(join);
}

/// In a file in memory, so that the password is in no command line and on no disk.
Descriptor supplicant_config(const WifiConfig& config) {
  const auto text =
      fmt::format("p2p_disabled=1\nnetwork={{\nssid={:02x}\nscan_ssid=1\n{}\n}}\n",
                  fmt::join(as_bytes(config.name), ""),
                  config.password.empty() ? "key_mgmt=NONE" : "psk=\"" + config.password + "\"");
  Descriptor file(memfd_create("wifi", 0));
  if (write(file.get(), text.data(), text.size()) != std::ssize(text))
    fail("cannot hold the Wi-Fi's settings: {}", reason());
  return file;
}

void hold_interface(const WifiConfig& config, HealthLight& health, const std::stop_token& stop) {
  const auto interface = find_interface(config.interface);
  if (!interface || !interface->wireless)
    fail("there is no Wi-Fi interface {} (`iw dev` lists them)", config.interface);
  prepare(config);
  std::optional<Child> supplicant;
  if (config.ad_hoc) {
    found_cell(config);
  } else {
    const auto settings = supplicant_config(config);
    supplicant.emplace(Words{"wpa_supplicant", "-i", config.interface, "-c",
                             fmt::format("/proc/self/fd/{}", settings.get())});
  }
  health.set(Health::State::kOk,
             fmt::format("{} is at {} in \"{}\"", config.interface, config.address, config.name));
  while (sleep_for(1s, stop)) {
    const auto present = find_interface(config.interface);
    if (!present || present->index != interface->index || !present->up)
      fail("{} has gone down", config.interface);
    if (supplicant && supplicant->succeeded(false)) fail("wpa_supplicant has ended");
  }
}

}  // namespace

void keep_wifi_up(const WifiConfig& config) {
  if (config.interface.empty())
    return log_info("wifi_interface is not set, so the Wi-Fi is left as it is");
  if (geteuid() != 0) fail("setting up the Wi-Fi needs root");
  if (config.ad_hoc && !config.password.empty())
    log_warning(
        "wifi_password is only for wifi_mode = \"join\"; Pitlink's own key still guards the link");
  HealthLight health("Wi-Fi");
  const auto worker = start_worker(
      "wifi",
      [&](const std::stop_token& stop) {
        // The tools' own complaints reach the log on each try.
        if (health.get().state == Health::State::kFailed && find_interface(config.interface) &&
            !sleep_for(2s, stop))
          return;
        hold_interface(config, health, stop);
      },
      &health);
  while (!wait_for_stop_signal(1h)) {
  }
}

}  // namespace pitlink::car
