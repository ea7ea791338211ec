// Takes frames from a V4L2 device whose format has been set. For one thread.
#pragma once

#include <memory>
#include <optional>

#include "car/camera/v4l2_device.h"

namespace pitlink::car {

class FrameFeed {
 public:
  virtual ~FrameFeed() = default;

  /// A sound frame, which is ours until `release`. Empty after `timeout`.
  [[nodiscard]] virtual std::optional<RawFrame> take(Duration timeout) = 0;
  virtual void release() {}
  /// Frames lost in the driver, flagged as bad or passed over since the last call.
  [[nodiscard]] virtual int take_dropped() { return 0; }
};

/// H.264 needs every frame, since each refers to the one before.
enum class Take : std::uint8_t { kNewest, kEach };

/// Streams through a ring of mapped buffers. `period` is the nominal time between two frames.
[[nodiscard]] std::unique_ptr<FrameFeed> open_buffer_ring(const V4l2Device& device, Take take,
                                                          Duration period);
/// For a driver that cannot stream. It costs a copy, and has no times of capture.
[[nodiscard]] std::unique_ptr<FrameFeed> open_read_feed(const V4l2Device& device,
                                                        std::size_t frame_bytes, Take take);

}  // namespace pitlink::car
