#include "common/telemetry/signals/pace.h"

#include <algorithm>

namespace pitlink {
namespace {

constexpr int kPausesMissed = 3;
// A battery that is busy skips pages.
constexpr int kPagesMissed = 5;
constexpr int kPausesRemembered = 4;
constexpr Duration kMostPatience = 3min;
// So long may a first burst last, and so long is the next one waited for.
constexpr Duration kFirstBurst = 1s;
constexpr Duration kLongestFirstPause = 12s;
constexpr Duration kFirstPatience = 3s;
constexpr Duration kFirstPatienceWithPages = 15s;

}  // namespace

Duration Pace::note(Duration at, bool paged) {
  const auto pause = first_at_ ? at - last_at_ : 0us;
  if (!first_at_) first_at_ = at;
  last_at_ = at;
  // A dropout does not make the channel forget its habits.
  for (auto& earlier : pauses_) earlier.counts_until += pause > patience_ ? pause : 0us;
  const int missed = paged ? kPagesMissed : kPausesMissed;
  if (missed * pause > kLeastPatience) {
    // The first has nothing to be held against.
    const std::size_t count =
        pauses_.empty() && at - pause - *first_at_ < kFirstBurst && pause <= kLongestFirstPause ? 2
                                                                                                : 1;
    pauses_.insert(std::ranges::lower_bound(pauses_, pause, std::greater(), &Pause::length), count,
                   {pause, at + kPausesRemembered * pause});
  }
  std::erase_if(pauses_, [at](const Pause& earlier) { return at > earlier.counts_until; });
  patience_ =
      pauses_.size() < 2 ? kLeastPatience : std::min(missed * pauses_[1].length, kMostPatience);
  if (pauses_.empty() && at - *first_at_ < kFirstBurst)
    patience_ = paged ? kFirstPatienceWithPages : kFirstPatience;
  return patience_;
}

}  // namespace pitlink
