// The least or greatest of the recent samples of something.
#pragma once

#include <algorithm>
#include <functional>
#include <optional>

#include "proto/units.h"

namespace pitlink {

/// Remembers for one to two spans. Only new samples push old ones out, so what was known before an
/// outage still stands while the late packets of that outage arrive.
template <typename T, typename Better = std::less<>>
class RecentBest {
 public:
  explicit RecentBest(Duration span) : span_(span) {}

  void add(T sample, Time now) {
    if (known_ && now - started_ < span_) {
      current_ = std::min(current_, sample, Better{});
      return;
    }
    previous_ = known_ ? current_ : sample;
    current_ = sample;
    started_ = now;
    known_ = true;
  }

  /// Forgets all but this sample.
  void restart(T sample, Time now) {
    known_ = false;
    add(sample, now);
  }

  [[nodiscard]] bool known() const { return known_; }
  /// Zero before the first sample.
  [[nodiscard]] T value() const { return std::min(current_, previous_, Better{}); }

 private:
  Duration span_;
  Time started_;
  T current_{};
  T previous_{};
  bool known_ = false;
};

}  // namespace pitlink
