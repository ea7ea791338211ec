#include "car/net/reporter.h"

#include <algorithm>
#include <tuple>

#include "common/wifi/interfaces.h"
#include "proto/link_messages.h"
#include "proto/link_terms.h"
#include "proto/note_change.h"

namespace pitlink::car {
namespace {

constexpr Duration kStatusInterval = 500ms;
// A status is about 500 bytes, and may take a fortieth of a slow link.
constexpr std::size_t kLinkBytesPerStatus = 20'000;

constexpr Duration kThinFiguresInterval = 5s;

/// The states of the parts and the fate of the pit's call, with the figures as they were.
Status with_states_of(const Status& latest, Status before) {
  for (const auto part :
       {&Status::camera, &Status::microphone, &Status::speaker, &Status::recording})
    before.*part = latest.*part;
  for (const auto& part : kOptionalParts) before.*part.health = latest.*part.health;
  before.cameras = latest.cameras;
  before.receipt = latest.receipt;
  return before;
}

}  // namespace

void Reporter::forget() {
  applied_.reset();
  outing_.reset();
  cameras_.clear();
  warnings_.clear();
  addresses_.clear();
  addresses_at_ = {};
  status_at_.reset();
}

void Reporter::tell(const Applied& applied, bool answer) {
  if ((answer || applied != applied_) && channel_.send(Id::kApplied, as_bytes(to_message(applied))))
    applied_ = applied;
}

void Reporter::tell(const OutingNotice& outing) {
  if (outing != outing_ && channel_.send(Id::kOuting, as_bytes(to_message(outing))))
    outing_ = outing;
}

void Reporter::tell(const std::vector<CameraControls>& cameras) {
  if (cameras != cameras_ && channel_.send(Id::kCameraControls, as_bytes(to_message(cameras))))
    cameras_ = cameras;
}

void Reporter::tell(const std::vector<Warning>& warnings) {
  if (warnings != warnings_ && channel_.send(Id::kWarnings, as_bytes(to_message(warnings))))
    warnings_ = warnings;
}

void Reporter::tell_addresses(Time now) {
  if (now - addresses_at_ < 2s) return;
  addresses_at_ = now;
  if (note_change(addresses_, own_ipv4_addresses()))
    channel_.send(Id::kAddresses, as_bytes(addresses_message(addresses_)));
}

void Reporter::tell(const Status& latest, const LinkState& link, Time now) {
  // It would only grow old behind the others.
  if (link.thin && link.high_queued > 0) return;
  // Loads and counters change all the time, and would take a fifth of a thin link.
  const bool with_figures = !link.thin || !status_at_ || now - figures_at_ > kThinFiguresInterval;
  const auto status = with_figures ? latest : with_states_of(latest, status_);
  const auto interval =
      link.thin
          ? kThinTurn * 3 / 4
          : std::clamp<Duration>(link.capacity.time_for(kLinkBytesPerStatus), kStatusInterval, 2s);
  if (!link.up ||
      (status_at_ && now - *status_at_ < interval && parts_of(status) == parts_of(status_)))
    return;
  const auto message = to_message(status);
  const bool sent =
      link.thin && status_at_
          ? channel_.send(Id::kStatusChange, as_bytes(json_change(to_message(status_), message)))
          : channel_.send(Id::kStatus, as_bytes(message));
  if (!sent) return;
  if (with_figures) figures_at_ = now;
  status_ = status;
  status_at_ = now;
}

}  // namespace pitlink::car
