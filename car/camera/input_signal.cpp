#include "car/camera/input_signal.h"

#include <fmt/format.h>

#include "car/camera/video_input.h"

namespace pitlink::car {
namespace {

// Each question crosses USB or I2C.
constexpr Duration kSignalCheckPeriod = 500ms;
constexpr std::uint32_t kAbsent =
    V4L2_IN_ST_NO_POWER | V4L2_IN_ST_NO_SIGNAL | V4L2_IN_ST_NO_CARRIER;
// No colour is no fault: the camera may be a monochrome one.
constexpr std::uint32_t kUnlocked =
    V4L2_IN_ST_NO_H_LOCK | V4L2_IN_ST_NO_V_LOCK | V4L2_IN_ST_NO_SYNC;

}  // namespace

InputSignal::InputSignal(const V4l2Device& device, TvStandard standard)
    : device_(device), follows_standard_(standard == TvStandard::kAuto) {
  device.control(VIDIOC_G_INPUT, &input_.index);
  read_status();
  set_up_blind_ = !problem_.empty();
  cannot_follow_ = (set_up_blind_ && has_other_standard()) || has_other_timings();
}

void InputSignal::check(Time now) {
  if (now < next_check_) return;
  next_check_ = now + kSignalCheckPeriod;
  const bool was_bad = !problem_.empty();
  read_status();
  // A search for the standard may disturb a good picture, and some drivers refuse it while they
  // stream.
  const bool in_doubt = was_bad || !problem_.empty();
  const bool differs = (in_doubt && has_other_standard()) || has_other_timings();
  changed_ = (set_up_blind_ && problem_.empty()) || (differs && !cannot_follow_);
}

void InputSignal::read_status() {
  problem_.clear();
  if (!device_.control(VIDIOC_ENUMINPUT, &input_) || (input_.status & (kAbsent | kUnlocked)) == 0)
    return;
  const bool absent = (input_.status & kAbsent) != 0;
  problem_ = fmt::format("{} has no {} at its input {} (check the camera's cable and power{})",
                         device_.node().string(), absent ? "signal" : "steady signal",
                         driver_text(input_.name),
                         absent || follows_standard_ ? "" : ", and camera_standard");
}

bool InputSignal::has_other_standard() const {
  if (!follows_standard_ || (input_.capabilities & V4L2_IN_CAP_STD) == 0) return false;
  const auto found = detect_standard(device_);
  v4l2_std_id present = 0;
  return found && device_.control(VIDIOC_G_STD, &present) && (*found & present) == 0;
}

bool InputSignal::has_other_timings() const {
  v4l2_dv_timings found{};
  v4l2_dv_timings present{};
  if ((input_.capabilities & V4L2_IN_CAP_DV_TIMINGS) == 0 ||
      !device_.control(VIDIOC_QUERY_DV_TIMINGS, &found) ||
      !device_.control(VIDIOC_G_DV_TIMINGS, &present))
    return false;
  return found.bt.width != present.bt.width || found.bt.height != present.bt.height ||
         found.bt.interlaced != present.bt.interlaced;
}

}  // namespace pitlink::car
