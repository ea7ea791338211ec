// Measures a recording's bitrate, and chooses the quantiser that keeps it under a ceiling. It never
// skips a frame or changes the size. Not thread-safe.
#pragma once

#include <algorithm>
#include <cmath>

#include "car/stream/rate_model.h"
#include "proto/settings.h"

namespace pitlink::car {

class RecordRate {
 public:
  explicit RecordRate(BitRate ceiling) : aim_{ceiling.kbit * kShareOfCeiling}, measured_(aim_) {}

  [[nodiscard]] std::size_t frame_bytes(double fps) const {
    return aim_.bytes_in(from_seconds(1 / fps));
  }

  [[nodiscard]] int quantizer(int finest, double fps) const {
    const double bytes =
        static_cast<double>(frame_bytes(fps)) - debt_bytes_ / (kPaybackSeconds * fps);
    const double needed = std::pow(cost_ / std::max(bytes, 1.0), 1 / kQuantizerPower);
    return static_cast<int>(std::lround(std::clamp<double>(needed, finest, kMaxQuantizer)));
  }

  /// Over the last second or so, from one key frame to another.
  [[nodiscard]] BitRate measured() const { return measured_; }
  /// What it averages while `quantizer` is obeyed.
  [[nodiscard]] BitRate held() const {
    return overrun_ ? measured_ : BitRate{std::min(measured_.kbit, aim_.kbit)};
  }

  void add(std::size_t bytes, int quantizer, bool key, double fps) {
    if (key && counted_frames_ >= fps / 2) {
      measured_ = BitRate::of(counted_bytes_, from_seconds(counted_frames_ / fps));
      counted_bytes_ = 0;
      counted_frames_ = 0;
    }
    counted_bytes_ += bytes;
    ++counted_frames_;

    const auto budget = static_cast<double>(frame_bytes(fps));
    const double most_debt = kMostDebtSeconds * fps * budget;
    debt_bytes_ = std::clamp(debt_bytes_ + static_cast<double>(bytes) - budget,
                             -kMostCreditSeconds * fps * budget, most_debt);
    overrun_ = debt_bytes_ == most_debt;
    // The first key frame alone would make the scene look several times as dear as it is.
    if (key && averaged_frames_ == 0) return;
    averaged_frames_ = std::min(averaged_frames_ + 1, std::max(fps, 1.0));
    const double cost = static_cast<double>(bytes) * std::pow(quantizer, kQuantizerPower);
    cost_ += (cost - cost_) / averaged_frames_;
  }

 private:
  static constexpr double kPaybackSeconds = 2;
  static constexpr double kMostDebtSeconds = 0.8;
  static constexpr double kMostCreditSeconds = 0.1;

  BitRate aim_;
  BitRate measured_;
  std::size_t counted_bytes_ = 0;
  int counted_frames_ = 0;
  double cost_ = 0;  ///< The mean frame's bytes at quantiser 1.
  double averaged_frames_ = 0;
  double debt_bytes_ = 0;
  bool overrun_ = false;
};

}  // namespace pitlink::car
