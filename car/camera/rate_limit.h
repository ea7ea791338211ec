// Thins the frames of a source that runs faster than it was asked to. Not thread-safe.
#pragma once

#include <optional>

#include "car/camera/frame_pacer.h"

namespace pitlink::car {

class RateLimit {
 public:
  struct Rates {
    double claimed = 30;  ///< By the source.
    double wanted = 30;
    /// Not for a pipe or a file, whose frames may come in bursts.
    bool doubt_claim = false;
  };

  /// The nominal rate of what passes.
  [[nodiscard]] double fps() const {
    return rates_.claimed > rates_.wanted * 1.01 ? rates_.wanted : rates_.claimed;
  }

  [[nodiscard]] bool would_pass(Time captured) const {
    // A camera that is a little fast is left alone, since a dropped frame shows as a jerk.
    const bool faster = rates_.doubt_claim && measured_fps_ > 1.15 * rates_.claimed;
    return pacer_.due(captured, from_seconds(1 / fps()),
                      from_seconds(1 / (faster ? measured_fps_ : rates_.claimed)));
  }

  /// For each of the source's frames, in order.
  [[nodiscard]] bool pass(Time captured, Rates rates) {
    rates_ = rates;
    const bool passes = would_pass(captured);
    if (passes) pacer_.taken(captured, from_seconds(1 / fps()));
    measure(captured);
    return passes;
  }

 private:
  void measure(Time captured) {
    if (!counted_from_) {
      counted_from_ = captured;
      return;
    }
    ++counted_;
    if (counted_ < kFramesToMeasure || captured <= *counted_from_) return;
    measured_fps_ = counted_ / to_seconds(captured - *counted_from_);
    counted_from_ = captured;
    counted_ = 0;
  }

  static constexpr int kFramesToMeasure = 16;

  Rates rates_;
  FramePacer pacer_;
  std::optional<Time> counted_from_;
  int counted_ = 0;
  double measured_fps_ = 0;
};

}  // namespace pitlink::car
