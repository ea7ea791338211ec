#include "proto/seat.h"

namespace pitlink {
namespace {

// Longer than any outage on a track, so that a second pit cannot slip in when the car returns.
constexpr Duration kKeptThroughOutage = 90s;
// A pit of the same name is the same laptop, restarted while the car was out of range.
constexpr Duration kKeptFromNamesake = 1s;
// A pit that redials greets again right after it closes the old connection.
constexpr Duration kKeptAfterClose = 300ms;

}  // namespace

Seat::Verdict Seat::admit(const Greeting& pit, Time holder_heard_at, Time now) {
  if (pit.protocol != kProtocolVersion) return Verdict::kWrongProtocol;
  auto verdict = Verdict::kNewSession;
  if (holder_ && holder_->session == pit.session) {
    if (pit.dial < holder_->dial) return Verdict::kLate;
    verdict = Verdict::kResume;
  } else if (holder_ && !pit.take_over) {
    const auto kept = holder_->name == pit.name ? kKeptFromNamesake : kKeptThroughOutage;
    const bool gone = closed_at_ && now - *closed_at_ > kKeptAfterClose;
    if (!gone && now - holder_heard_at < kept) return Verdict::kBusy;
  }
  holder_ = pit;
  closed_at_.reset();
  return verdict;
}

}  // namespace pitlink
