#include "car/camera/capture_clock.h"

#include <algorithm>

namespace pitlink::car {
namespace {

// Beyond the two periods of exposure and transfer: a webcam's own encoder, or poor light.
constexpr Duration kLongestInCamera = 250ms;
constexpr Duration kLongestWait = 2s;

}  // namespace

Time CaptureClock::time_of(const Arrival& frame, Duration period) {
  auto time = frame.arrived - usual_delay_;
  if (frame.stamp && is_possible(*frame.stamp, frame, period)) {
    time = *frame.stamp;
    // A frame that had to wait for us says nothing about the camera.
    const auto delay = frame.arrived - time;
    usual_delay_ = last_ ? std::min(delay, usual_delay_ + 1ms) : delay;
  } else if (frame.stamp && is_possible(*frame.stamp + correction_, frame, period)) {
    time = *frame.stamp + correction_;
  } else if (frame.stamp) {
    correction_ = time - *frame.stamp;
  }
  last_ = last_ ? std::max(time, *last_ + Duration(1)) : time;
  return *last_;
}

bool CaptureClock::is_possible(Time time, const Arrival& frame, Duration period) const {
  if (time > frame.arrived || frame.arrived - time > kLongestWait) return false;
  if (frame.none_ready && time < *frame.none_ready - 2 * period - kLongestInCamera) return false;
  if (!last_) return true;
  // A camera may run faster than it says, so the frames' own spacing counts too.
  const auto spacing = std::min(period, frame.arrived - usual_delay_ - *last_);
  return time > *last_ && time - *last_ >= spacing / 4;
}

}  // namespace pitlink::car
