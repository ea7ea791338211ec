#include "common/sys/clock.h"

#include <condition_variable>

namespace pitlink {

bool sleep_until(Time time, const std::stop_token& stop) {
  thread_local std::condition_variable_any never;
  std::mutex mutex;
  std::unique_lock lock(mutex);
  never.wait_until(lock, stop, time, [] { return false; });
  return !stop.stop_requested();
}

}  // namespace pitlink
