// One channel's samples over time. Not thread-safe.
#pragma once

#include <algorithm>
#include <cmath>
#include <deque>
#include <optional>

#include "common/telemetry/signals/pace.h"
#include "common/telemetry/signals/shortfall.h"
#include "proto/units.h"

namespace pitlink {

/// After an outage the newest values come first, and the log catches up behind them.
enum class Arrival : std::uint8_t { kInOrder, kAhead };

/// The least, the most and the mean of some samples.
struct Spread {
  double least = INFINITY;
  double most = -INFINITY;
  double sum = 0;
  std::size_t count = 0;

  void add(double value) { add({value, value, value, 1}); }
  void add(const Spread& other) {
    least = std::min(least, other.least);
    most = std::max(most, other.most);
    sum += other.sum;
    count += other.count;
  }
  [[nodiscard]] double mean() const { return sum / static_cast<double>(count); }
};

class Trace {
 public:
  struct Sample {
    Duration at{};
    double value = 0;
  };

  /// How long it stays fresh goes by the channel's `Pace`.
  void add(Sample sample, Arrival arrival, bool paged = false);
  /// A computed channel is as fresh as its inputs, and so says for each sample until when.
  void add(Sample sample, Arrival arrival, Duration fresh_until, const Shortfall& shortfall = {});
  void forget_before(Duration at);

  [[nodiscard]] std::size_t size() const { return log_.samples.size() + ahead_.samples.size(); }
  [[nodiscard]] const Sample& operator[](std::size_t index) const {
    const auto logged = log_.samples.size();
    return index < logged ? log_.samples[index] : ahead_.samples[index - logged];
  }
  /// How many samples are from `at` or before.
  [[nodiscard]] std::size_t count_until(Duration at) const;
  [[nodiscard]] std::optional<Sample> latest(Duration at) const {
    const auto count = count_until(at);
    return count > 0 ? std::optional((*this)[count - 1]) : std::nullopt;
  }
  [[nodiscard]] Shortfall shortfall_at(Duration at) const;
  /// When the sample after this one is long overdue, by the channel's own pace.
  [[nodiscard]] Duration fresh_until(std::size_t index) const;
  [[nodiscard]] bool stale(Duration at) const {
    const auto count = count_until(at);
    return count == 0 || at > fresh_until(count - 1);
  }
  /// The latest value, unless that is stale.
  [[nodiscard]] std::optional<double> value_at(Duration at) const;
  /// Of the samples from `first` to before `end`. A hundred times faster than reading them.
  [[nodiscard]] Spread spread(std::size_t first, std::size_t end) const;

 private:
  /// What holds for the samples from a time on, until the next change.
  template <typename T>
  using Changes = std::deque<std::pair<Duration, T>>;
  struct Series {
    std::deque<Sample> samples;
    std::deque<Duration> fresh_until;  ///< One for each sample of a computed channel.
    Changes<Duration> patience;        ///< Of any other.
    Changes<Shortfall> shortfalls;
    Pace pace;

    void pop_front();
  };

  /// Null when the sample is not newer than the last.
  Series* append(Sample sample, Arrival arrival);

  static constexpr std::size_t kBlock = 128;

  Series log_;
  Series ahead_;
  /// One for each `kBlock` samples of the log. The first has lost `forgotten_` of its samples.
  std::deque<Spread> blocks_;
  std::size_t forgotten_ = 0;
};

}  // namespace pitlink
