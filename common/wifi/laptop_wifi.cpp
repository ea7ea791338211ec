#include "common/wifi/laptop_wifi.h"

#include <map>

#include "common/sys/worker.h"
#include "common/wifi/interfaces.h"
#include "common/wifi/rescanner.h"
#include "common/wifi/supplicant_socket.h"

namespace pitlink {
namespace {

constexpr const char* kSystemSupplicantFolder = "/run/wpa_supplicant";
// Longer than any lap. After that the car is switched off, and the laptop scans as it usually does.
constexpr Duration kLongestSearch = 3min;

/// One spell in one network. It is over once the user has chosen another.
class FollowedNetwork {
 public:
  explicit FollowedNetwork(const std::string& interface)
      : rescanner_(std::bind_front(ask_supplicant, fs::path(kSystemSupplicantFolder) / interface)) {
    name_ = rescanner_.step(joined_at_);
  }

  /// False when it is over.
  bool step() {
    if (!name_) return false;
    const auto joined = rescanner_.step(now());
    if (!joined) return now() - joined_at_ < kLongestSearch;
    joined_at_ = now();
    return joined == name_;
  }

 private:
  Rescanner rescanner_;
  std::optional<std::string> name_;
  Time joined_at_ = now();
};

}  // namespace

void LaptopWifi::follow(const std::string& local_address) {
  if (std::error_code ignored; !fs::exists(kSystemSupplicantFolder, ignored)) return;
  if (!thread_.joinable()) thread_ = start_worker("wifi", std::bind_front(&LaptopWifi::run, this));
  reached_from_.push(local_address);
}

void LaptopWifi::run(const std::stop_token& stop) {
  // By interface. A network matters most once the car is being reached over some other link.
  std::map<std::string, FollowedNetwork> networks;
  while (!stop.stop_requested()) {
    const auto address = reached_from_.pop(stop, networks.empty() ? 1h : Rescanner::kStepInterval);
    if (const auto interface = address ? wifi_interface_at(*address) : std::nullopt)
      networks.try_emplace(interface->name, interface->name);
    for (auto entry = networks.begin(); entry != networks.end();)
      entry = entry->second.step() ? std::next(entry) : networks.erase(entry);
  }
}

}  // namespace pitlink
