#include "common/wifi/supplicant.h"

#include <sys/mman.h>
#include <unistd.h>

#include "common/sys/machine.h"
#include "common/sys/run_program.h"
#include "common/wifi/supplicant_socket.h"

namespace pitlink {
namespace {

/// The one that systemd has made for the service.
std::string socket_folder() {
  const auto folder = environment("RUNTIME_DIRECTORY");
  return folder.empty() ? "/run/pitlink-wifi" : folder;
}

}  // namespace

Supplicant::Supplicant(const WifiConfig& config, const std::string& interface,
                       const std::string& network_lines)
    : socket_(fs::path(socket_folder()) / interface) {
  const auto text = fmt::format(
      "ctrl_interface={}\np2p_disabled=1\n{}\nnetwork={{\nssid={:02x}\n{}\n{}}}\n", socket_folder(),
      config.country.empty() ? "" : "country=" + config.country,
      fmt::join(as_bytes(config.name), ""),
      config.password.empty() ? "key_mgmt=NONE" : "psk=\"" + config.password + "\"", network_lines);
  // In a file in memory, the password is in no command line and on no disk.
  const Descriptor file(memfd_create("wifi", 0));
  if (write(file.get(), text.data(), text.size()) != std::ssize(text))
    fail("cannot hold the Wi-Fi's settings: {}", reason());
  child_.emplace(
      Words{"wpa_supplicant", "-i", interface, "-c", fmt::format("/proc/self/fd/{}", file.get())});
}

std::string Supplicant::ask(const std::string& command) {
  if (child_->succeeded(false)) fail("wpa_supplicant has ended");
  return ask_supplicant(socket_, command);
}

}  // namespace pitlink
