// Reads the board's load, temperature and Wi-Fi on a thread of its own. Any thread.
#pragma once

#include "common/sys/bounded_queue.h"
#include "common/sys/worker.h"

namespace pitlink::car {

class BoardWatch {
 public:
  BoardWatch();

  /// Fills in the last answers, and asks again at most once a second. The Wi-Fi is the interface
  /// that the pit came in on.
  void report(Status& status, const std::string& local_address);

 private:
  void run(const std::stop_token& stop);

  BoundedQueue<std::string> asked_{1};
  Guarded<Status> latest_;
  std::jthread thread_;
};

}  // namespace pitlink::car
