// Where pictures come from: a device, a file, a pipe or the generated demo. For one thread.
#pragma once

#include <functional>
#include <optional>
#include <stop_token>

#include "car/camera/camera_config.h"
#include "car/camera/camera_frame.h"
#include "car/camera/v4l2_device.h"

namespace pitlink::car {

struct CameraInfo {
  std::string description;
  CameraMode mode;  ///< The size and nominal rate in use.
  std::vector<CameraMode> modes;

  bool operator==(const CameraInfo&) const = default;
};

class Source {
 public:
  virtual ~Source() = default;

  /// Waits for the newest picture. Empty when stopped and at the end; throws when the source fails.
  [[nodiscard]] virtual std::optional<Picture> next(const std::stop_token& stop) = 0;
  /// Asked as each picture arrives, for the least size that will do, which is empty for the full
  /// one. With no answer, a source may spare itself the pixels, and give a picture that has only
  /// its time.
  using Demand = std::function<std::optional<Size>(Time captured)>;
  void set_demand(Demand wanted) { wanted_ = std::move(wanted); }
  /// The camera's own H.264 of the last picture, or null.
  [[nodiscard]] virtual std::shared_ptr<const CameraH264Frame> h264() const { return nullptr; }
  /// Told what is wrong while `next` waits on a source that may yet go on.
  void set_alarm(std::function<void(std::string)> alarm) { alarm_ = std::move(alarm); }
  /// What is wrong with the pictures that do come, if anything is.
  [[nodiscard]] virtual std::string problem() const { return ""; }
  /// Its signal has changed, and it must be opened again to follow.
  [[nodiscard]] virtual bool outdated() const { return false; }
  /// Known once the first picture has come, and may change with any other.
  [[nodiscard]] const CameraInfo& info() const { return info_; }
  /// Pictures that were lost, damaged or passed over since the last call.
  [[nodiscard]] virtual int take_dropped() { return 0; }

 protected:
  void set_info(CameraInfo info) { info_ = std::move(info); }
  [[nodiscard]] std::optional<Size> wanted(Time captured) const {
    return wanted_ ? wanted_(captured) : Size{};
  }
  void raise_alarm(std::string problem) const {
    if (alarm_) alarm_(std::move(problem));
  }

 private:
  CameraInfo info_;
  Demand wanted_;
  std::function<void(std::string)> alarm_;
};

/// Picks one of a source's modes.
using ModeChoice = std::function<CameraMode(const std::vector<CameraMode>&)>;

[[nodiscard]] std::unique_ptr<Source> open_demo(const ModeChoice& choose);
[[nodiscard]] std::unique_ptr<Source> open_video_file(const std::string& path, bool loop,
                                                      Fields fields);
/// Reads YUV4MPEG2 from a named pipe, or from standard input for "-".
[[nodiscard]] std::unique_ptr<Source> open_y4m_stream(const std::string& path, Fields fields);
/// `id` is libcamera's.
[[nodiscard]] std::unique_ptr<Source> open_ribbon_camera(const std::string& id,
                                                         const CameraConfig& config,
                                                         const ModeChoice& choose,
                                                         const std::stop_token& stop);
/// The device must outlive the source.
[[nodiscard]] std::unique_ptr<Source> open_v4l2(const V4l2Device& device,
                                                const CameraConfig& config,
                                                const ModeChoice& choose);

}  // namespace pitlink::car
