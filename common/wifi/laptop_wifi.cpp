#include "common/wifi/laptop_wifi.h"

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
      : interface_(interface),
        rescanner_(std::bind_front(ask_supplicant, fs::path(kSystemSupplicantFolder) / interface)) {
    name_ = rescanner_.step(joined_at_);
  }

  [[nodiscard]] const std::string& interface() const { return interface_; }

  /// False when it is over.
  bool step() {
    if (!name_) return false;
    const auto joined = rescanner_.step(now());
    if (!joined) return now() - joined_at_ < kLongestSearch;
    joined_at_ = now();
    return joined == name_;
  }

 private:
  std::string interface_;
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
  std::optional<FollowedNetwork> network;
  while (!stop.stop_requested()) {
    if (const auto address = reached_from_.pop(stop, network ? Rescanner::kStepInterval : 1h)) {
      const auto interface = wifi_interface_at(*address);
      if (!interface) {
        network.reset();
      } else if (!network || network->interface() != interface->name) {
        network.emplace(interface->name);
      }
    }
    if (network && !network->step()) network.reset();
  }
}

}  // namespace pitlink
