// The coded frames since the last key frame. A viewer who joins or falls behind starts from these,
// so that the car is never asked for a key frame. Not thread-safe.
#pragma once

#include <memory>
#include <vector>

#include "proto/media.h"

namespace pitlink::pit {

struct SharedFrame {
  Codec codec{};
  Time captured;  ///< On the pit's clock.
  Bytes data;
};
using SharedFramePtr = std::shared_ptr<const SharedFrame>;

class Backlog {
 public:
  void add(SharedFramePtr frame, bool key) {
    // Past the limit, viewers wait for the next key frame.
    constexpr std::size_t kMostBytes = 64 << 20;
    if (key || bytes_ > kMostBytes) clear();
    if (!key && frames_.empty()) return;
    bytes_ += frame->data.size();
    frames_.push_back(std::move(frame));
  }

  void clear() {
    first_ += std::ssize(frames_);
    frames_.clear();
    bytes_ = 0;
  }

  /// The frame for a viewer at `place`, which moves on. Null when the viewer is up to date.
  [[nodiscard]] SharedFramePtr next(std::int64_t& place) const {
    place = std::max(place, first_);
    return place - first_ < std::ssize(frames_)
               ? frames_[static_cast<std::size_t>(place++ - first_)]
               : nullptr;
  }

 private:
  std::vector<SharedFramePtr> frames_;
  std::int64_t first_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace pitlink::pit
