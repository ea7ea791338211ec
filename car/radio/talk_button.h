// Reads the steering wheel's button from a Linux input device, on a thread of its own. Any thread.
#pragma once

#include <atomic>

#include "common/sys/file.h"
#include "common/sys/worker.h"

namespace pitlink::car {

class TalkButton {
 public:
  /// An empty `device` is no button. A `code` of 0 takes any of the device's keys.
  TalkButton(fs::path device, int code);

  [[nodiscard]] bool down() const { return down_; }
  [[nodiscard]] Health health() const { return health_.get(); }

 private:
  void run(const std::stop_token& stop);

  fs::path device_;
  int code_;
  std::atomic<bool> down_ = false;
  HealthLight health_{"button"};
  std::jthread thread_;
};

/// The input devices that have keys, as "node  name" lines.
[[nodiscard]] std::string list_buttons();

}  // namespace pitlink::car
