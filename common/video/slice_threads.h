// Shares an encoder's slices between the calling thread and helpers on other cores. libavcodec's
// own threads are often woken on the caller's core, where they gain nothing. For one thread.
#pragma once

#include <sched.h>

#include <condition_variable>
#include <functional>
#include <thread>
#include <vector>

namespace pitlink {

class SliceThreads {
 public:
  /// With the caller, it has a member for each core that the process may use, up to four.
  SliceThreads();

  [[nodiscard]] int size() const { return static_cast<int>(helpers_.size()) + 1; }
  /// Returns when `job` has run for each index. The caller takes those that no helper has begun.
  void run(int count, const std::function<void(int)>& job);

 private:
  void keep_helpers_off_this_core();
  void work(std::unique_lock<std::mutex>& lock);

  cpu_set_t cores_{};
  int avoided_core_ = -1;
  std::mutex mutex_;
  std::condition_variable_any begun_;
  std::condition_variable finished_;
  const std::function<void(int)>* job_ = nullptr;
  int unclaimed_ = 0;
  int unfinished_ = 0;
  std::vector<std::jthread> helpers_;
};

}  // namespace pitlink
