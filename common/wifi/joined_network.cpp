// The car as a station of an access point in the pit.
#include "common/sys/clock.h"
#include "common/wifi/network.h"
#include "common/wifi/rescanner.h"
#include "common/wifi/supplicant.h"

namespace pitlink {
namespace {

class JoinedNetwork : public WifiNetwork {
 public:
  JoinedNetwork(const WifiConfig& config, const NetworkInterface& radio)
      : supplicant_(config, radio.name, "scan_ssid=1\n"),
        rescanner_(std::bind_front(&Supplicant::ask, &supplicant_)) {}

  Duration tend() override {
    if (rescanner_.step(now())) {
      password_works_ = true;
    } else if (password_works_) {
      // At the edge of range, joining fails half way. The supplicant takes that for a wrong
      // password, and shuns the network for ten seconds or more. This lifts the ban.
      (void)supplicant_.ask("ENABLE_NETWORK 0 no-connect");
    }
    return Rescanner::kStepInterval;
  }

 private:
  Supplicant supplicant_;
  Rescanner rescanner_;
  bool password_works_ = false;
};

}  // namespace

WifiNetworkPtr join_access_point(const WifiConfig& config, const NetworkInterface& radio) {
  return std::make_unique<JoinedNetwork>(config, radio);
}

}  // namespace pitlink
