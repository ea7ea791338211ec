// A wpa_supplicant of our own, on one interface and for one network. It is ended when this is
// dropped. For one thread.
#pragma once

#include "common/sys/child.h"
#include "common/sys/file.h"
#include "common/wifi/wifi_config.h"

namespace pitlink {

class Supplicant {
 public:
  /// `network_lines` are added to the network's name and password.
  Supplicant(const WifiConfig& config, const std::string& interface,
             const std::string& network_lines);

  /// Throws when it has ended.
  [[nodiscard]] std::string ask(const std::string& command);

 private:
  fs::path socket_;
  std::optional<Child> child_;
};

}  // namespace pitlink
