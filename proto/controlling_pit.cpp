#include "proto/controlling_pit.h"

namespace pitlink {
namespace {

// Longer than any outage on a track, so that a second pit cannot slip in when the car returns.
constexpr Duration kKeptThroughOutage = 90s;
// For a pit that was restarted while the car was out of range.
constexpr Duration kKeptFromSuccessor = 1s;
// After the car's own restart, the pit that was in control gets this long to come back first.
constexpr Duration kKeptAfterRestart = 2s;
// A pit that redials greets again right after it closes the old connection.
constexpr Duration kKeptAfterClose = 300ms;
constexpr std::size_t kMostRefusalsKept = 64;

}  // namespace

ControllingPit::Admission ControllingPit::admit(const Greeting& pit, Time holder_heard_at,
                                                Time now) {
  if (pit.protocol != kProtocolVersion) return Admission::kWrongProtocol;
  const bool resumes = holder_ && holder_->session == pit.session;
  if (resumes && pit.dial < holder_->dial) return Admission::kLate;
  if (!resumes && !pit.take_over && is_kept_from(pit, holder_heard_at, now)) {
    if (first_refused_at_.size() >= kMostRefusalsKept) first_refused_at_.clear();
    first_refused_at_.try_emplace(pit.session, now);
    return Admission::kBusy;
  }
  holder_ = pit;
  ever_taken_ = true;
  closed_at_.reset();
  return resumes ? Admission::kResume : Admission::kNewSession;
}

bool ControllingPit::is_kept_from(const Greeting& pit, Time holder_heard_at, Time now) const {
  if (!holder_) {
    const auto refused = first_refused_at_.find(pit.session);
    return pit.waiting && !ever_taken_ &&
           (refused == first_refused_at_.end() || now - refused->second < kKeptAfterRestart);
  }
  if (closed_at_ && now - *closed_at_ > kKeptAfterClose) return false;
  const bool is_successor = pit.replaces == holder_->session;
  return now - holder_heard_at < (is_successor ? kKeptFromSuccessor : kKeptThroughOutage);
}

}  // namespace pitlink
