// An open V4L2 node, and what it can do. For one thread.
#pragma once

#include <linux/videodev2.h>

#include <optional>
#include "car/camera/mode_choice.h"
#include "car/camera/raw_frame.h"
#include "common/sys/file.h"

namespace pitlink::car {

/// /dev/video*, in the order of their numbers.
[[nodiscard]] std::vector<fs::path> video_nodes();

/// USB cannot carry another stream.
struct NoBandwidth : std::runtime_error {
  using std::runtime_error::runtime_error;
};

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
  /// Captures, and gives pictures by itself. An image processor's node does not, nor does one that
  /// waits for libcamera or media-ctl to set up the hardware before it.
  [[nodiscard]] bool is_camera() const;
  [[nodiscard]] bool multi_planar() const { return can(V4L2_CAP_VIDEO_CAPTURE_MPLANE); }
  [[nodiscard]] bool streams() const { return can(V4L2_CAP_STREAMING); }
  [[nodiscard]] std::uint32_t buffer_type() const {
    return multi_planar() ? V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE : V4L2_BUF_TYPE_VIDEO_CAPTURE;
  }
  /// What the driver makes of a format, with VIDIOC_TRY_FMT or VIDIOC_S_FMT.
  [[nodiscard]] std::optional<RawFormat> negotiate(unsigned long request,
                                                   const RawFormat& wanted) const;
  /// The model and where it is plugged in, which stay the same when the node's number changes.
  [[nodiscard]] std::string identity() const;
  [[nodiscard]] std::vector<std::uint32_t> formats() const;
  /// Those of `wanted` that the camera has, in that order.
  [[nodiscard]] std::vector<FormatModes> offers(std::span<const std::uint32_t> wanted) const;
  /// Slowest first. Of a range of rates, only the highest.
  [[nodiscard]] std::vector<double> rates(std::uint32_t format, Size size) const;

  [[nodiscard]] int fd() const { return fd_; }
  [[nodiscard]] const fs::path& node() const { return node_; }

 private:
  [[nodiscard]] bool can(std::uint32_t abilities) const;
  [[nodiscard]] std::vector<Size> sizes(std::uint32_t format) const;
  [[nodiscard]] double highest_fps(std::uint32_t format, Size size) const;

  fs::path node_;
  int fd_ = -1;
  v4l2_capability capability_{};
};

/// A name in one of the driver's fixed fields.
[[nodiscard]] std::string driver_text(ByteView field);
/// The rate for a frame interval, or `fallback` where a driver reports 0/0.
[[nodiscard]] double fps_of(v4l2_fract interval, double fallback);

}  // namespace pitlink::car
