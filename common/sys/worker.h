// A named thread that never gives up: when its work throws, it says why and starts it again.
#pragma once

#include <functional>
#include <string>
#include <thread>

#include "common/sys/guarded.h"
#include "proto/status.h"

namespace pitlink {

/// The health of one device. Logs changes, not repeats, unless it has no subject. Any thread.
class HealthLight {
 public:
  explicit HealthLight(std::string subject) : subject_(std::move(subject)) {}

  void set(Health::State state, std::string detail = {});
  [[nodiscard]] Health get() const { return health_.get(); }

 private:
  std::string subject_;
  Guarded<Health> health_;
};

using Work = std::function<void(const std::stop_token&)>;

/// Ends when `work` returns. Failures show on `light` if there is one, else in the log.
[[nodiscard]] std::jthread start_worker(const char* name, Work work, HealthLight* light = nullptr);

/// Lets live work go first on a busy board. For the calling thread.
void yield_to_live_work();

/// Puts the calling thread before the encoders, where the system allows that.
void raise_priority();

}  // namespace pitlink
