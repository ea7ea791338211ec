// How far a feed has come in an outing. It is kept in the outing's folder, so that a pit that is
// restarted goes on from there, and a later export gives each sample the same time. Any thread.
#pragma once

#include "common/sensors/log_account.h"
#include "pit/share/feeds/feed_target.h"
#include "proto/reading.h"

namespace pitlink::pit {

/// A place in an outing's readings. Frames have rising times, and so have sentences.
struct ReadingMark {
  Duration frame = -1us;
  Duration sentence = -1us;

  [[nodiscard]] bool covers(const Reading& reading) const {
    return reading.at <= (reading.is_gps() ? sentence : frame);
  }
  void move_to(const Reading& reading) {
    auto& last = reading.is_gps() ? sentence : frame;
    last = std::max(last, reading.at);
  }
  [[nodiscard]] Duration latest() const { return std::max(frame, sentence); }
  bool operator==(const ReadingMark&) const = default;
};

struct FeedProgress {
  WallTime started;  ///< The outing's time 0, as it was sent.
  ReadingMark sent;
};

/// Empty when there is none that can be read.
[[nodiscard]] std::optional<FeedProgress> read_feed_progress(const fs::path& outing,
                                                             FeedTarget::Kind kind);
void write_feed_progress(const fs::path& outing, FeedTarget::Kind kind,
                         const FeedProgress& progress);
/// By whichever feed has had the outing. Release 0.2.0 fed by the pit's clock, and kept that only
/// here.
[[nodiscard]] std::optional<WallTime> start_as_fed(const fs::path& outing);

}  // namespace pitlink::pit
