// Fills in the pit's copy of the car's outings: runs the schedule on a thread of its own, with the
// real link and clock. Any thread.
#pragma once

#include "common/net/channel.h"
#include "common/sys/bounded_queue.h"
#include "common/sys/worker.h"
#include "pit/live/store/copy_schedule.h"

namespace pitlink::pit {

class Copier : private CopyLine {
 public:
  /// An empty `root` copies nothing.
  Copier(Channel& channel, const fs::path& root, CopyScope scope, bool on_metered_links);

  [[nodiscard]] CopySchedule& schedule() { return schedule_; }
  /// When the disk lags too far, pieces are dropped and asked for again.
  void add_reply(Bytes message) {
    const auto bytes = message.size();
    replies_.push(std::move(message), bytes);
  }

  [[nodiscard]] CopyState state() const;

 private:
  void run(const std::stop_token& stop);

  bool send(const std::string& request) override {
    return channel_.send(Id::kCopyRequest, as_bytes(request));
  }
  std::optional<Bytes> receive() override { return replies_.pop(stop_, 20ms); }
  /// A link that is not to be copied over counts as down.
  [[nodiscard]] LinkState link() const override {
    auto state = channel_.state();
    state.up = state.up && !state.thin && (on_metered_links_ || !state.ceiling);
    return state;
  }
  [[nodiscard]] bool closing() const override { return stop_.stop_requested(); }
  [[nodiscard]] Time now() const override { return pitlink::now(); }
  [[nodiscard]] std::chrono::sys_seconds date() const override {
    return std::chrono::floor<std::chrono::seconds>(std::chrono::system_clock::now());
  }

  Channel& channel_;
  bool on_metered_links_;
  BoundedQueue<Bytes> replies_{512, 16 << 20};
  std::stop_token stop_;
  CopySchedule schedule_;
  HealthLight health_{"copy"};
  std::jthread thread_;
};

}  // namespace pitlink::pit
