// One live encoder's thread: for the main picture, or for the inset. It always works on its
// camera's newest frame. Any thread.
#pragma once

#include "car/camera/camera_frame.h"
#include "car/live/enhancer.h"
#include "car/live/handover.h"
#include "car/live/live_snapshots.h"
#include "car/live/live_video.h"
#include "car/store/recording.h"
#include "common/sys/bounded_queue.h"
#include "common/sys/worker.h"

namespace pitlink::car {

class LivePictures {
 public:
  /// `id` is the video's or the inset's. `recording` may be null, and is for the inset.
  LivePictures(Channel& channel, Id id, H264Engine engine, Recording* recording);

  /// Takes the frames of every camera, on its thread. Where the recording's encode of this one is
  /// to be the live picture, it does nothing more, and returns where to send that.
  [[nodiscard]] std::shared_ptr<PictureSender> push(const CameraFrame& frame);
  void set(const Settings& settings);
  [[nodiscard]] FrameDemand demand(int camera, Time captured, double camera_fps) const;
  void request_key_frame(int camera, std::uint32_t sequence);
  /// Adds this stage's part.
  void report(Status& status) const;
  /// The size that the board has stepped down to, or an empty one.
  [[nodiscard]] Size stepped_down_to() const {
    return shows_recording_ ? Size{} : video_.figures().stepped_down_to;
  }

 private:
  struct Job {
    CameraFrame frame;
    bool stands_in = false;  ///< For the recording's encode.
  };

  [[nodiscard]] Handover::Choice choose_encoder(const CameraFrame& frame);
  void encode(Job job);
  void wait_for_link() const;
  void take_snapshot(const CameraFrame& frame, const Settings& settings);

  Channel& channel_;
  bool inset_;
  Recording* recording_;
  Guarded<Settings> settings_;
  std::atomic<int> camera_;
  Guarded<Handover> handover_;
  std::atomic<bool> shows_recording_ = false;
  BoundedQueue<Job> newest_{1};
  std::atomic<std::int64_t> overtaken_ = 0;

  int last_camera_ = 0;
  Enhancer enhancer_;
  LiveVideo video_;
  LiveSnapshots snapshots_{channel_};
  Time snapshot_kept_at_;
  Time link_up_at_;
  std::jthread thread_;
};

}  // namespace pitlink::car
