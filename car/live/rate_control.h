// Fits live video to the link: by quantiser first, then by size, then by frame rate. Not
// thread-safe.
#pragma once

#include <optional>

#include "proto/settings.h"

namespace pitlink::car {

class RateControl {
 public:
  struct Goal {
    Size size;
    double fps = 30;
    BitRate ceiling;
    Prefer prefer = Prefer::kSmooth;
  };
  struct Plan {
    Size size;
    int quantizer = 0;
    bool key = false;
    /// The same plan, for an encoder that chooses its own quantiser. 0 for a fixed quality.
    std::size_t frame_bytes = 0;

    /// The same size and kind of frame, in about half the bytes.
    [[nodiscard]] Plan coarser() const {
      return {.size = size,
              .quantizer = std::min(2 * quantizer, kMaxQuantizer),
              .key = key,
              .frame_bytes = (frame_bytes + 1) / 2};
    }
  };

  /// Empty when this frame must be skipped to keep within the rate.
  [[nodiscard]] std::optional<Plan> plan(const Goal& goal, BitRate capacity, bool key, Time now);
  void encoded(const Plan& plan, std::size_t bytes);

  /// After an outage or a change of settings: what happened before is no guide to flapping.
  void restart();

 private:
  /// The quantiser at which a predicted frame of this size would take `bytes`.
  [[nodiscard]] double quantizer_for(Size size, double bytes) const;
  void choose_rung(const Goal& goal, double frame_bytes, Time now);
  void move_to(int rung, Time now);

  // Logarithm of a predicted frame's bytes at one pixel and quantiser 1. Starts as road footage.
  double log_complexity_ = 1.4;
  double key_ratio_ = 3;
  double debt_bytes_ = 0;
  double last_frame_bytes_ = 0;
  Time planned_at_;
  Size size_;

  int rung_ = 0;  ///< On the ladder of sizes; 0 is the goal's.
  bool fresh_ = true;
  Time climbed_at_;
  Time fits_at_;   ///< When the present size last fitted.
  Time tight_at_;  ///< When a larger size last did not.
  Duration climb_wait_{};
};

}  // namespace pitlink::car
