// Runs tasks in turn, on a thread that has the priority of the one which made it. Any thread.
#pragma once

#include <future>

#include "common/sys/bounded_queue.h"
#include "common/sys/worker.h"

namespace pitlink {

class TaskThread {
 public:
  explicit TaskThread(const char* name)
      : thread_(start_worker(name, [this](const std::stop_token& stop) {
          while (!stop.stop_requested()) {
            if (auto task = tasks_.pop(stop)) (*task)();
          }
        })) {}

  /// Of more than 1024 that wait, the oldest is dropped.
  void post(std::function<void()> task) { tasks_.push(std::move(task)); }

  /// Waits for the task, and returns or throws what it does.
  template <typename Task>
  auto run(Task task) {
    auto packaged = std::make_shared<std::packaged_task<decltype(task())()>>(std::move(task));
    auto result = packaged->get_future();
    post([packaged = std::move(packaged)] { (*packaged)(); });
    return result.get();
  }

 private:
  BoundedQueue<std::function<void()>> tasks_{1024};
  std::jthread thread_;
};

}  // namespace pitlink
