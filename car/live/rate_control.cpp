#include "car/live/rate_control.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "car/stream/rate_model.h"

namespace pitlink::car {
namespace {

// The rest of the link is headroom for large frames, voice and TCP's repairs.
constexpr double kShareOfCapacity = 0.62;
constexpr std::array kLadder{1.0, 0.75, 0.5, 0.375, 0.25};
constexpr int kSmallestWidth = 160;

// The gap between these two keeps a size from flapping.
constexpr double kTooCoarse = 28;
constexpr double kFineEnough = 22;
constexpr double kLegible = 19;
// "Sharp" holds this quantiser by dropping frames, and gives up size only below this rate.
constexpr double kSharpQuantizer = 12;
constexpr double kSharpLeastFps = 5;

constexpr Duration kDescendWait = 600ms;
constexpr Duration kClimbWaitAfterOutage = 100ms;
constexpr Duration kClimbWait = 700ms;
constexpr Duration kLongestClimbWait = 8s;
constexpr Duration kClimbFailsWithin = 3s;

// Debt is paid back slowly, since an even quantiser looks best, and frames are skipped past a
// limit.
constexpr double kPaybackSeconds = 1;
constexpr double kDebtLimitSeconds = 0.2;
constexpr double kCreditLimitSeconds = 0.1;
// A key frame is made coarser until it crosses the link in this time.
constexpr Duration kKeyFrameTime = 45ms;

Size size_on(int rung, Size goal) {
  if (rung == 0) return goal;
  const auto side = [&](int full) {
    return std::max(static_cast<int>(full * kLadder.at(rung)) & ~1, kMinPictureSide);
  };
  return {side(goal.width), side(goal.height)};
}

int lowest_rung(Size goal) {
  int rung = 0;
  while (rung + 1 < std::ssize(kLadder) && size_on(rung + 1, goal).width >= kSmallestWidth) ++rung;
  return rung;
}

}  // namespace

std::optional<RateControl::Plan> RateControl::plan(const Goal& goal, BitRate capacity, bool key,
                                                   Time now) {
  const double per_second =
      std::min(goal.ceiling.kbit * kShareOfCeiling, capacity.kbit * kShareOfCapacity) * 125;
  debt_bytes_ -= per_second * to_seconds(now - planned_at_);
  planned_at_ = now;
  debt_bytes_ = std::clamp(debt_bytes_, -per_second * kCreditLimitSeconds,
                           per_second * kDebtLimitSeconds + last_frame_bytes_);
  if (debt_bytes_ > per_second * kDebtLimitSeconds) return std::nullopt;

  const bool sharp = goal.prefer == Prefer::kSharp;
  const double sharp_bytes = per_second / std::min(goal.fps, kSharpLeastFps) *
                             std::pow(kSharpQuantizer / kTooCoarse, kQuantizerPower);
  choose_rung(goal, std::max(per_second / goal.fps, sharp ? sharp_bytes : 0), now);
  const auto size = size_on(rung_, goal.size);
  key = key || size != size_;

  const double frame_bytes = (per_second - debt_bytes_ / kPaybackSeconds) / goal.fps;
  double quantizer = quantizer_for(size, frame_bytes);
  // Where frames are being dropped anyway, each one that is left may as well be legible.
  const bool last_resort = rung_ == lowest_rung(goal.size) && goal.size.width > size.width;
  quantizer = std::min(quantizer, sharp ? kSharpQuantizer : last_resort ? kLegible : kMaxQuantizer);
  const double allowed_bytes =
      frame_bytes * std::pow(quantizer_for(size, frame_bytes) / quantizer, kQuantizerPower);
  if (key && !sharp) {
    const double key_bytes =
        std::max(static_cast<double>(capacity.bytes_in(kKeyFrameTime)), frame_bytes);
    quantizer = std::max(quantizer, quantizer_for(size, key_bytes / key_ratio_));
  }
  return Plan{
      size,
      static_cast<int>(std::lround(std::clamp<double>(quantizer, kMinQuantizer, kMaxQuantizer))),
      key, static_cast<std::size_t>(std::max(allowed_bytes, 1.0))};
}

void RateControl::encoded(const Plan& plan, std::size_t bytes) {
  size_ = plan.size;
  last_frame_bytes_ = static_cast<double>(std::max<std::size_t>(bytes, 1));
  debt_bytes_ += last_frame_bytes_;
  const double surprise = std::log(last_frame_bytes_) + kQuantizerPower * std::log(plan.quantizer) -
                          kPixelPower * std::log(plan.size.pixels()) - log_complexity_;
  if (plan.key) {
    key_ratio_ = std::clamp((key_ratio_ + std::exp(surprise)) / 2, 1.0, 20.0);
  } else {
    // One repeated frame must not make the next look cheap.
    log_complexity_ += 0.15 * std::max(surprise, -0.7);
  }
}

void RateControl::restart() {
  fresh_ = true;
  debt_bytes_ = 0;
}

double RateControl::quantizer_for(Size size, double bytes) const {
  return std::exp(
      (log_complexity_ + kPixelPower * std::log(size.pixels()) - std::log(std::max(bytes, 1.0))) /
      kQuantizerPower);
}

void RateControl::choose_rung(const Goal& goal, double frame_bytes, Time now) {
  const auto needs = [&](int rung) { return quantizer_for(size_on(rung, goal.size), frame_bytes); };
  const auto largest_within = [&](double quantizer) {
    int rung = 0;
    while (rung < lowest_rung(goal.size) && needs(rung) > quantizer) ++rung;
    return rung;
  };
  if (fresh_) {
    fresh_ = false;
    move_to(largest_within(kTooCoarse), now);
    climbed_at_ = {};
    climb_wait_ = kClimbWaitAfterOutage;
    return;
  }
  const int fitting = largest_within(kTooCoarse);
  const int roomy = largest_within(kFineEnough);
  if (fitting <= rung_) fits_at_ = now;
  if (roomy >= rung_) tight_at_ = now;
  if (fitting > rung_ && (now - fits_at_ > kDescendWait || needs(rung_) > 2 * kTooCoarse)) {
    const bool climb_failed = now - climbed_at_ < kClimbFailsWithin;
    climb_wait_ = climb_failed
                      ? std::clamp<Duration>(2 * climb_wait_, 2 * kClimbWait, kLongestClimbWait)
                      : kClimbWait;
    move_to(fitting, now);
  } else if (roomy < rung_ &&
             now - tight_at_ > (needs(roomy) < kFineEnough / 2 ? std::min(climb_wait_, kClimbWait)
                                                               : climb_wait_)) {
    climbed_at_ = now;
    climb_wait_ = std::max(climb_wait_, kClimbWait);
    move_to(roomy, now);
  }
}

void RateControl::move_to(int rung, Time now) {
  rung_ = rung;
  fits_at_ = tight_at_ = now;
}

}  // namespace pitlink::car
