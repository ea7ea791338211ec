// Keeps a camera open on a thread of its own, and hands each picture on. Any thread.
#pragma once

#include <atomic>

#include "car/camera/camera_config.h"
#include "car/camera/camera_finder.h"
#include "car/camera/camera_frame.h"
#include "car/camera/control_queue.h"
#include "car/camera/rate_limit.h"
#include "car/camera/source.h"
#include "common/sys/file.h"
#include "common/sys/file_version.h"
#include "common/sys/worker.h"

namespace pitlink::car {

class Camera {
 public:
  /// Called on the camera's thread. Must not block.
  struct Sink {
    std::function<void(const CameraFrame&)> take;
    /// A frame that nobody wants is only counted.
    std::function<FrameDemand(int camera, Time captured, double camera_fps)> demand;
  };

  Camera(const CamerasConfig& config, int number, CameraFinder& finder, SavedControls& saved,
         Sink sink);

  /// What the pit would like. The camera changes mode if that serves it better.
  void ask_for(CameraMode mode);
  /// Takes the commands about controls.
  void obey(const Command& command) { controls_.obey(command); }
  [[nodiscard]] CameraControls controls() const { return controls_.controls(); }

  [[nodiscard]] CameraInfo info() const { return info_.get(); }
  [[nodiscard]] Health health() const { return health_.get(); }
  /// From the capture times: a camera slows down in poor light without saying so.
  [[nodiscard]] double measured_fps() const;
  [[nodiscard]] std::int64_t dropped() const { return dropped_; }

 private:
  void run(const std::stop_token& stop);
  std::unique_ptr<Source> open(const ModeChoice& choose, const std::stop_token& stop);
  /// True when the source has to be opened again in another mode.
  bool stream(const std::stop_token& stop);
  void hand_on(const Picture& picture, const Source& source, double fps);
  /// After the end of a source. True when it is a file that has since changed.
  bool await_return(const std::stop_token& stop);
  [[nodiscard]] RateLimit::Rates rates_for(const Source& source, const ModeWishes& wishes) const;
  void announce(CameraInfo info, const std::string& problem);
  void count(Time captured);

  int number_;
  CameraConfig config_;
  CameraFinder& finder_;
  ControlQueue controls_;
  Uprighter uprighter_{config_.mounting};
  bool loop_;
  Sink sink_;
  Guarded<CameraMode> refused_;  ///< A wish that the camera failed to start with.
  bool trying_wish_ = false;
  std::optional<CameraMode> delivered_;
  std::optional<FoundCamera> found_;
  std::optional<FileVersion> played_;
  Guarded<ModeWishes> wishes_;
  Guarded<CameraInfo> info_;
  std::atomic<Time> last_picture_{};
  std::atomic<double> seconds_per_frame_ = 0;
  std::atomic<std::int64_t> dropped_ = 0;
  HealthLight health_;
  std::jthread thread_;
};

}  // namespace pitlink::car
