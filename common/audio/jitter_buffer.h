// Turns speech that arrives in fits into an even stream, with no more delay than the link's recent
// behaviour calls for. Not thread-safe.
#pragma once

#include "common/audio/sound.h"
#include "proto/recent_best.h"

namespace pitlink {

class JitterBuffer {
 public:
  void push(Sound sound, Time now);

  /// Always fills the block: with speech, with a fading stand-in for late speech, or with silence.
  void pull(Block& block, Time now);

  /// Sound that waits to be played.
  [[nodiscard]] Duration depth() const;
  /// Times that speech ran out while it was playing. The end of each call is one.
  [[nodiscard]] int underruns() const { return underruns_; }

 private:
  [[nodiscard]] double waiting() const { return static_cast<double>(samples_.size()) - position_; }
  /// Plays faster or slower by a hair, or cuts out a period, to approach the wanted reserve.
  double steer(Time now);
  void note_reserve(double reserve, Time now);
  void cut_period();
  void begin_stand_in();
  float next_stand_in();
  void forget_played();

  static constexpr std::size_t kHistory = 1440;

  std::vector<float> samples_ = std::vector<float>(kHistory);  ///< Some history, then what waits.
  double position_ = kHistory;
  bool playing_ = false;
  Duration slack_{};  ///< Added to the limits.
  Time pushed_at_;
  Time pulled_at_;
  Time start_at_;
  Time cut_at_;
  int underruns_ = 0;

  // The least reserve seen lately. Samples are stored plus `gained_`, so that old ones stay
  // comparable after playing faster or slower.
  RecentBest<double> low_briefly_{250ms};
  RecentBest<double> low_for_long_{2s};
  double gained_ = 0;

  std::vector<float> stand_in_;
  std::size_t stand_in_at_ = 0;
  float stand_in_gain_ = 0;
  float blend_ = 1;  ///< From the stand-in at 0 to real speech at 1.
};

}  // namespace pitlink
