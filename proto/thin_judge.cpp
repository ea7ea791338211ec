#include "proto/thin_judge.h"

namespace pitlink {
namespace {

constexpr Duration kLowFor = 2500ms;
// A longer silence is an outage, which says nothing about speed.
constexpr Duration kLongestBetweenEstimates = 1s;
constexpr BitRate kWideAbove{150};
// An acknowledgement each way, with its headers.
constexpr std::size_t kBytesOfARoundTrip = 260;
constexpr std::size_t kTurnsKept = 12;
constexpr int kQuickTurnsNeeded = 3;

}  // namespace

void ThinJudge::note_estimate(BitRate estimate, Time now) {
  if (thin_) return;
  if (!is_thin(estimate)) return low_since_.reset();
  if (!low_since_ || now - low_at_ > kLongestBetweenEstimates) low_since_ = now;
  low_at_ = now;
  if (now - *low_since_ >= kLowFor) *this = ThinJudge(true);
}

void ThinJudge::note_arrival(std::size_t bytes, Duration round_trip, Time now) {
  constexpr Duration kStandingQueue = 1s;
  const bool steady = now - arrived_at_ < kLongestBetweenEstimates;
  arrived_at_ = now;
  if (thin_ || round_trip < kStandingQueue || !steady) return queued_since_.reset();
  bytes_while_queued_ = queued_since_ ? bytes_while_queued_ + bytes : 0;
  queued_since_ = queued_since_.value_or(now);
  if (now - *queued_since_ < kLowFor) return;
  if (bytes_while_queued_ < kThinBelow.bytes_in(now - *queued_since_)) *this = ThinJudge(true);
  queued_since_.reset();
}

void ThinJudge::note_turn(std::size_t bytes, Duration transit,
                          std::optional<Duration> empty_round_trip) {
  if (!thin_) return;
  if (empty_round_trip && *empty_round_trip < kWideAbove.time_for(kBytesOfARoundTrip)) {
    *this = ThinJudge(false);
    return;
  }
  constexpr std::size_t kLeastDifference = kPaddingBytes - 30;
  int shorter_turns = 0;
  int turns_as_quick = 0;
  bool slower = false;
  for (const auto& turn : turns_) {
    if (turn.bytes + kLeastDifference > bytes) continue;
    ++shorter_turns;
    const auto allowed = kWideAbove.time_for(bytes - turn.bytes);
    slower = slower || transit - turn.transit >= allowed;
    // One that took much longer stood in a queue, and is no measure.
    if (std::chrono::abs(transit - turn.transit) < allowed) ++turns_as_quick;
  }
  // A few, since any one of them may have been held up.
  constexpr int kTurnsToCompare = 4;
  if (shorter_turns >= kTurnsToCompare)
    quick_turns_ = !slower && turns_as_quick >= kTurnsToCompare ? quick_turns_ + 1 : 0;
  turns_.push_back({bytes, transit});
  if (turns_.size() > kTurnsKept) turns_.pop_front();
  if (quick_turns_ >= kQuickTurnsNeeded) *this = ThinJudge(false);
}

}  // namespace pitlink
