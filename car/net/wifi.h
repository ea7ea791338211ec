// Asks the Wi-Fi driver about the interface that the pit came in on.
#pragma once

#include <optional>
#include <string>

#include "common/sys/bounded_queue.h"
#include "common/sys/worker.h"

namespace pitlink::car {

struct Wifi {
  std::optional<int> signal_dbm;
  bool power_saving = false;
};

/// Drivers can take long to answer, so it asks on a thread of its own. Any thread.
class WifiWatch {
 public:
  WifiWatch();

  /// The last answer, which is empty if the interface is not Wi-Fi or its driver does not tell.
  /// Asks again at most once a second.
  [[nodiscard]] Wifi latest(const std::string& local_address);

 private:
  BoundedQueue<std::string> asked_{1};
  Guarded<Wifi> latest_;
  std::jthread thread_;
};

}  // namespace pitlink::car
