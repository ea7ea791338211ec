#include "car/net/reporter.h"

#include <algorithm>
#include <tuple>

namespace pitlink::car {
namespace {

constexpr Duration kStatusInterval = 500ms;
// A status is about 500 bytes, and may take a fortieth of a slow link.
constexpr std::size_t kLinkBytesPerStatus = 20'000;

}  // namespace

void Reporter::forget() {
  applied_.reset();
  outing_.reset();
  cameras_.clear();
  warnings_.clear();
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

void Reporter::tell(const Status& status, const LinkState& link, Time now) {
  const auto interval =
      std::clamp<Duration>(link.capacity.time_for(kLinkBytesPerStatus), kStatusInterval, 2s);
  if (!link.up ||
      (status_at_ && now - *status_at_ < interval && parts_of(status) == parts_of(status_)))
    return;
  channel_.send(Id::kStatus, as_bytes(to_message(status)));
  status_ = status;
  status_at_ = now;
}

}  // namespace pitlink::car
