// Streams from a V4L2 device through a ring of mapped buffers. For one thread.
#pragma once

#include <memory>
#include <optional>

#include "car/camera/v4l2_device.h"

namespace pitlink::car {

class BufferRing {
 public:
  struct Frame {
    ByteView data;
    Time captured;
  };

  /// Starts streaming in the format that has been set.
  explicit BufferRing(const V4l2Device& device);
  BufferRing(const BufferRing&) = delete;
  BufferRing& operator=(const BufferRing&) = delete;
  ~BufferRing();

  /// The newest sound frame, which is ours until `release`. Empty after `timeout`.
  [[nodiscard]] std::optional<Frame> newest(Duration timeout);
  void release();

  /// Frames lost in the driver, flagged as bad or passed over since the last call.
  [[nodiscard]] int take_dropped() { return std::exchange(dropped_, 0); }

 private:
  struct Unmap {
    std::size_t size;
    void operator()(std::uint8_t* start) const;
  };

  void count_gap(const v4l2_buffer& buffer);

  const V4l2Device& device_;
  std::vector<std::unique_ptr<std::uint8_t, Unmap>> buffers_;
  std::optional<v4l2_buffer> held_;
  std::optional<std::uint32_t> last_sequence_;
  int dropped_ = 0;
};

}  // namespace pitlink::car
