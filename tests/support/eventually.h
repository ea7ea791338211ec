// Waits for what another thread does.
#pragma once

#include <thread>

#include "common/sys/clock.h"

namespace pitlink {

template <typename Condition>
[[nodiscard]] bool eventually(const Condition& holds) {
  for (const auto gives_up_at = now() + 30s; now() < gives_up_at;
       std::this_thread::sleep_for(2ms)) {
    if (holds()) return true;
  }
  return false;
}

}  // namespace pitlink
