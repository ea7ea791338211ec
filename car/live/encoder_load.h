// Steps the live picture down on a board that cannot encode it in time, and up again when it can.
// Not thread-safe.
#pragma once

#include <array>

#include "proto/settings.h"

namespace pitlink::car {

class EncoderLoad {
 public:
  [[nodiscard]] Size limit(Size wanted) const {
    if (step_ == 0) return wanted;
    const auto side = [this](int full) {
      return std::max(static_cast<int>(full * kSides.at(step_)) & ~1, kMinPictureSide);
    };
    return {side(wanted.width), side(wanted.height)};
  }

  /// `spent` is what a frame took, or would have taken, at the size that `limit` gives.
  void add(Duration spent, Duration period, Time now) {
    // One frame that the system held up says little.
    load_ += (std::min(to_seconds(spent) / to_seconds(period), 2.0) - load_) / 8;
    const double larger = step_ == 0 ? 1 : kSides.at(step_ - 1) / kSides.at(step_);
    if (load_ < kTooBusy || step_ + 1 == kSides.size() || coped_at_ == Time()) coped_at_ = now;
    if (step_ == 0 || load_ * larger * larger > kRoomy) tight_at_ = now;
    if (now - coped_at_ < kDownAfter && now - tight_at_ < kUpAfter) return;
    if (now - coped_at_ >= kDownAfter) {
      ++step_;
    } else {
      --step_;
    }
    load_ = kRoomy;
    coped_at_ = tight_at_ = now;
  }

 private:
  // Each step about halves the pixels.
  static constexpr std::array kSides{1.0, 2.0 / 3, 0.5, 1.0 / 3, 0.25};
  static constexpr double kTooBusy = 1;
  static constexpr double kRoomy = 0.65;
  static constexpr Duration kDownAfter = 2s;
  static constexpr Duration kUpAfter = 8s;

  std::size_t step_ = 0;
  double load_ = 0;
  Time coped_at_;
  Time tight_at_;
};

}  // namespace pitlink::car
