// The thread on which all of one end's sockets and timers live.
#pragma once

#include <asio/io_context.hpp>
#include <asio/post.hpp>
#include <asio/steady_timer.hpp>

#include "common/sys/progress.h"
#include "common/sys/worker.h"

namespace pitlink {

class NetworkThread {
 public:
  [[nodiscard]] asio::io_context& io() { return io_; }

  void start() {
    thread_ = start_worker("network", [this](const std::stop_token&) {
      raise_priority();
      keep_noting_progress();
      io_.run();
    });
  }

  /// Runs `last` on the thread, and waits for its end. Does nothing if it is not running.
  void stop(std::function<void()> last) {
    if (!thread_.joinable()) return;
    asio::post(io_, [this, last = std::move(last)] {
      last();
      io_.stop();
    });
    thread_.join();
  }

 private:
  /// With `run_for` instead, the kernel would start and cancel a timer for each wait.
  void keep_noting_progress() {
    note_progress();
    progress_timer_.expires_after(2s);
    progress_timer_.async_wait([this](asio::error_code cancelled) {
      if (!cancelled) keep_noting_progress();
    });
  }

  asio::io_context io_{1};
  asio::steady_timer progress_timer_{io_};
  std::jthread thread_;
};

}  // namespace pitlink
