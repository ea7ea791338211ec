// Keeps the computer from going to sleep, and its screen from locking, by asking whichever desktop
// runs. It asks on a thread of its own, so a desktop that does not answer holds up nothing.
#pragma once

#include <atomic>

#include "common/sys/bounded_queue.h"
#include "common/sys/worker.h"

namespace pitlink::pit {

class StayAwake {
 public:
  enum class Scope : std::uint8_t { kComputer, kScreen };  ///< The screen needs the computer too.

  /// The desktop may show `reason` to the user.
  StayAwake(Scope scope, std::string reason);

  /// Any thread. Cheap enough to call all the time.
  void want(bool awake);

 private:
  void run(const std::stop_token& stop);

  Scope scope_;
  std::string reason_;
  std::atomic<bool> wanted_ = false;
  BoundedQueue<bool> changes_{1};
  std::jthread thread_;
};

}  // namespace pitlink::pit
