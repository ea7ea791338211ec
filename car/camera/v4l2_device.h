// An open V4L2 node, and what it can do. For one thread.
#pragma once

#include <linux/videodev2.h>

#include "car/camera/mode_choice.h"
#include "common/sys/file.h"

namespace pitlink::car {

/// /dev/video*, in the order of their numbers.
[[nodiscard]] std::vector<fs::path> video_nodes();

class V4l2Device {
 public:
  explicit V4l2Device(fs::path node);
  V4l2Device(const V4l2Device&) = delete;
  V4l2Device& operator=(const V4l2Device&) = delete;
  ~V4l2Device();

  /// False, with errno set, when the driver refuses.
  bool control(unsigned long request, void* argument) const;
  /// Throws "cannot <verb> <node>: ..." when the driver refuses.
  void require(unsigned long request, void* argument, const char* verb) const;
  [[noreturn]] void fail_to(const char* verb) const;

  /// By this node's own capabilities: a webcam's second node offers only metadata.
  [[nodiscard]] bool captures_video() const;
  /// The model and where it is plugged in, which stay the same when the node's number changes.
  [[nodiscard]] std::string identity() const;
  [[nodiscard]] std::vector<std::uint32_t> formats() const;
  /// Those of `wanted` that the camera has, in that order.
  [[nodiscard]] std::vector<FormatModes> offers(std::span<const std::uint32_t> wanted) const;

  [[nodiscard]] int fd() const { return fd_; }
  [[nodiscard]] const fs::path& node() const { return node_; }

 private:
  [[nodiscard]] std::vector<Size> sizes(std::uint32_t format) const;
  [[nodiscard]] double highest_fps(std::uint32_t format, Size size) const;

  fs::path node_;
  int fd_ = -1;
  v4l2_capability capability_{};
};

/// The rate for a frame interval, or `fallback` where a driver reports 0/0.
[[nodiscard]] double fps_of(v4l2_fract interval, double fallback);

}  // namespace pitlink::car
