// The thread on which all of one end's sockets and timers live.
#pragma once

#include <asio/io_context.hpp>
#include <asio/post.hpp>

#include "common/sys/progress.h"
#include "common/sys/worker.h"

namespace pitlink {

class NetworkThread {
 public:
  [[nodiscard]] asio::io_context& io() { return io_; }

  void start() {
    thread_ = start_worker("network", [this](const std::stop_token&) {
      raise_priority();
      while (!io_.stopped()) {
        note_progress();
        io_.run_for(2s);
      }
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
  asio::io_context io_{1};
  std::jthread thread_;
};

}  // namespace pitlink
