// Paces a file or a made-up sound as a sound card would. Any thread.
#pragma once

#include <thread>

#include "common/audio/sound.h"
#include "common/sys/clock.h"

namespace pitlink {

/// As `sleep_until`. A wait of one block need not be cut short, which spares a system call.
inline bool wait_for_block(Time due, const std::stop_token& stop) {
  const auto wait = due - now();
  if (wait > kBlockDuration) return sleep_until(due, stop);
  std::this_thread::sleep_for(wait);
  return !stop.stop_requested();
}

}  // namespace pitlink
