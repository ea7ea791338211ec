// Estimates what the link can carry: bytes delivered, over the time that it was busy with them.
// Each picture is a burst, so the estimate rises above the sending rate with no probing.
#pragma once

#include "proto/recent_best.h"

namespace pitlink {

class Capacity {
 public:
  /// `bytes` could have begun to arrive at `earliest`, and had all arrived at `arrived`. Both are
  /// on the receiver's clock, so that a slow way back does not count.
  void add(std::size_t bytes, Time earliest, Time arrived);

  /// After an outage the old figure is only a cautious first guess.
  void restart();

  /// On another link, which probes have measured if `probed` is not 0.
  void change_path(BitRate probed);

  [[nodiscard]] BitRate estimate() const;
  /// False while the estimate is only a guess.
  [[nodiscard]] bool measured() const { return measured_; }

  /// The best estimate of the last seconds: the radio's speed, without TCP's stalls. 0 if unknown.
  [[nodiscard]] BitRate peak() const { return {peak_kbit_.value()}; }

 private:
  // What a 2 Mbit/s radio carries.
  static constexpr BitRate kFirstGuess{1500};
  // A guess counts for as much as this much measuring.
  static constexpr double kGuessSeconds = 0.004;

  double kbits_ = kFirstGuess.kbit * kGuessSeconds;
  double busy_seconds_ = kGuessSeconds;
  Time last_arrival_;
  bool measured_ = false;
  RecentBest<double, std::greater<>> peak_kbit_{1500ms};
};

}  // namespace pitlink
