// Hastens the laptop's return to the Wi-Fi network over which it reached the car. That works where
// the user may talk to the system's wpa_supplicant, as Debian's group "netdev" may; elsewhere this
// does nothing. For one thread, and it scans on another.
#pragma once

#include <thread>

#include "common/sys/bounded_queue.h"

namespace pitlink {

class LaptopWifi {
 public:
  /// Call whenever the car has been reached, with this machine's address on that connection.
  void follow(const std::string& local_address);

 private:
  void run(const std::stop_token& stop);

  BoundedQueue<std::string> reached_from_{1};
  std::jthread thread_;
};

}  // namespace pitlink
