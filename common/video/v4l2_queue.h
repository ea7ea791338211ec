// One of the two queues of a V4L2 memory-to-memory device, with its mapped buffers. Single- and
// multi-planar devices look alike here; each buffer has one plane. For one thread.
#pragma once

#include <linux/videodev2.h>

#include <memory>
#include <optional>
#include <span>

#include "proto/units.h"

namespace pitlink {

/// False, with errno set, when the driver refuses.
bool v4l2_request(int fd, unsigned long request, void* argument);

class V4l2Queue {
 public:
  struct Format {
    std::uint32_t pixels = 0;
    Size size;
    int stride = 0;
    std::size_t bytes = 0;
  };

  struct Finished {
    unsigned index = 0;
    ByteView data;
    bool failed = false;
  };

  /// The descriptor must not block, and must outlive the queue.
  V4l2Queue(int fd, std::uint32_t type) : fd_(fd), type_(type) {}
  V4l2Queue(const V4l2Queue&) = delete;
  V4l2Queue& operator=(const V4l2Queue&) = delete;
  ~V4l2Queue();

  [[nodiscard]] std::uint32_t type() const { return type_; }
  [[nodiscard]] bool offers(std::uint32_t pixels) const;
  /// Returns what the driver made of it. The colours are our pictures': BT.601, limited range.
  Format set_format(const Format& wanted);
  /// The driver may give more.
  void allocate(unsigned count);
  void start();

  [[nodiscard]] unsigned size() const { return static_cast<unsigned>(buffers_.size()); }
  [[nodiscard]] std::span<std::uint8_t> memory(unsigned index) const;
  /// Hands a buffer to the driver.
  void put(unsigned index, std::size_t bytes = 0, Duration stamp = {});
  /// A buffer that the driver has finished with, if there is one.
  [[nodiscard]] std::optional<Finished> take();

 private:
  struct Unmap {
    std::size_t size = 0;
    void operator()(std::uint8_t* start) const;
  };

  [[nodiscard]] bool multi_planar() const { return V4L2_TYPE_IS_MULTIPLANAR(type_); }
  /// `plane` says what `buffer` would for a single-planar device, before and after.
  bool exchange(unsigned long request, v4l2_buffer& buffer, v4l2_plane& plane) const;

  int fd_;
  std::uint32_t type_;
  std::vector<std::unique_ptr<std::uint8_t, Unmap>> buffers_;
};

}  // namespace pitlink
