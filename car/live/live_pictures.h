// The live encoder's thread. It always works on the camera's newest frame. Any thread.
#pragma once

#include "car/camera/camera_frame.h"
#include "car/live/live_snapshots.h"
#include "car/live/live_video.h"
#include "car/store/recording.h"
#include "common/sys/bounded_queue.h"
#include "common/sys/worker.h"

namespace pitlink::car {

class LivePictures {
 public:
  /// `recording` may be null.
  LivePictures(Channel& channel, Recording* recording);

  void push(const Picture& picture, double camera_fps);
  void set(const Settings& settings) { settings_.set(settings); }
  void request_key_frame(std::uint32_t sequence) { video_.request_key_frame(sequence); }

  /// Fills in this stage's part.
  void report(Status& status) const;

 private:
  void encode(const CameraFrame& frame);

  Channel& channel_;
  Recording* recording_;
  Guarded<Settings> settings_;
  BoundedQueue<CameraFrame> newest_{1};
  std::atomic<std::int64_t> overtaken_ = 0;
  LiveVideo video_{channel_};
  LiveSnapshots snapshots_{channel_};
  Time snapshot_kept_at_;
  std::jthread thread_;
};

}  // namespace pitlink::car
