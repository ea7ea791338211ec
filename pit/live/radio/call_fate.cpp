#include "pit/live/radio/call_fate.h"

namespace pitlink::pit {

void CallJudge::note_spoken(CallReceipt spoken, Time now) {
  if (spoken == spoken_) return;
  if (spoken.call != spoken_.call) {
    heard_in_earlier_sessions_ = {};
    sent_in_this_session_ = unaccounted_ = false;
  }
  spoken_ = spoken;
  spoke_at_ = now;
  settled_ = false;
  sent_in_this_session_ = sent_in_this_session_ || up_;
}

void CallJudge::note_link(bool up, Time now) {
  up_ = up;
  if (up) up_at_ = now;
}

void CallJudge::note_status(const Status& status, Duration round_trip, Time now) {
  // For the end of a call to be coded, cross the link and be counted.
  constexpr Duration kTimeToCount = 400ms;
  receipt_ = status.receipt;
  if (settled_) return;
  earpiece_failed_ = status.speaker.state == Health::State::kFailed;
  // The first status after an outage may have been written before it.
  settled_ = now > std::max(spoke_at_, up_at_) + kTimeToCount + round_trip;
}

void CallJudge::start_session() {
  heard_in_earlier_sessions_ = heard();
  unaccounted_ = unaccounted_ || (sent_in_this_session_ && !settled_);
  sent_in_this_session_ = false;
  receipt_ = {};
}

Duration CallJudge::heard() const {
  return heard_in_earlier_sessions_ + (receipt_.call == spoken_.call ? receipt_.heard : 0us);
}

CallFate CallJudge::fate() const {
  auto fate = judge_call(spoken_, {spoken_.call, heard()}, settled_, up_);
  if (unaccounted_ && settled_ && fate.outcome != CallFate::Outcome::kHeard)
    fate.outcome = CallFate::Outcome::kUnconfirmed;
  fate.earpiece_failed = earpiece_failed_;
  return fate;
}

}  // namespace pitlink::pit
