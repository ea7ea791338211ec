// One channel's samples over time. Not thread-safe.
#pragma once

#include <algorithm>
#include <deque>
#include <optional>

#include "proto/units.h"

namespace pitlink::pit {

/// After an outage the newest values come first, and the log catches up behind them.
enum class Arrival : std::uint8_t { kInOrder, kAhead };

class Trace {
 public:
  struct Sample {
    Duration at{};
    double value = 0;
  };

  void add(Sample sample, Arrival arrival) {
    auto& samples = arrival == Arrival::kInOrder ? log_ : ahead_;
    if (samples.empty() || sample.at > samples.back().at) samples.push_back(sample);
    while (!log_.empty() && !ahead_.empty() && ahead_.front().at <= log_.back().at)
      ahead_.pop_front();
  }
  void forget_before(Duration at) {
    for (auto* samples : {&log_, &ahead_}) {
      while (samples->size() > 2 && samples->front().at < at) samples->pop_front();
    }
  }

  [[nodiscard]] std::size_t size() const { return log_.size() + ahead_.size(); }
  [[nodiscard]] const Sample& operator[](std::size_t index) const {
    return index < log_.size() ? log_[index] : ahead_[index - log_.size()];
  }
  /// How many samples are from `at` or before.
  [[nodiscard]] std::size_t count_until(Duration at) const {
    const auto count = [&](const auto& samples) {
      return static_cast<std::size_t>(std::ranges::upper_bound(samples, at, {}, &Sample::at) -
                                      samples.begin());
    };
    return count(log_) + count(ahead_);
  }
  [[nodiscard]] std::optional<Sample> latest(Duration at) const {
    const auto count = count_until(at);
    return count > 0 ? std::optional((*this)[count - 1]) : std::nullopt;
  }
  /// True when the next sample is long overdue at `at`, by the channel's own pace.
  [[nodiscard]] bool stale(Duration at) const {
    const auto count = count_until(at);
    if (count == 0) return true;
    const auto last = (*this)[count - 1].at;
    const auto pace = count > 1 ? last - (*this)[count - 2].at : 1s;
    return at - last > std::clamp<Duration>(3 * pace, 500ms, 5s);
  }

 private:
  std::deque<Sample> log_;
  std::deque<Sample> ahead_;
};

}  // namespace pitlink::pit
