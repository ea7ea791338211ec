// Encodes one camera for the car's recording, on a thread of its own: full size and rate at
// constant quality. Any thread.
#pragma once

#include <functional>

#include "car/camera/camera_frame.h"
#include "car/live/frame_pacer.h"
#include "common/sys/bounded_queue.h"
#include "common/sys/worker.h"
#include "common/video/jpeg_encoder.h"
#include "common/video/scaler.h"
#include "common/video/video_encoder.h"

namespace pitlink::car {

class RecordEncoder {
 public:
  /// Called on the encoder's thread.
  struct Outlet {
    /// False while the live encoder supplies this camera's video.
    std::function<bool()> wants_video;
    std::function<bool()> wants_key_frame;
    std::function<void(const CodedPicture&, double camera_fps)> add_video;
    std::function<void(const CodedPicture&)> add_snapshot;
  };

  /// An interval of 0 takes no snapshots.
  RecordEncoder(int quantizer, Duration snapshot_interval, Outlet outlet);

  void push(const CameraFrame& frame);
  [[nodiscard]] std::int64_t overtaken() const { return overtaken_; }

 private:
  void encode(const CameraFrame& frame);

  int quantizer_;
  Duration snapshot_interval_;
  Outlet outlet_;
  // A quarter of a second of frames rides out a busy moment.
  BoundedQueue<CameraFrame> frames_{8};
  std::atomic<std::int64_t> overtaken_ = 0;

  Scaler scaler_;
  VideoEncoder video_encoder_;
  JpegEncoder jpeg_encoder_;
  FramePacer snapshot_pacer_;
  Time key_at_;
  double camera_fps_ = 0;
  std::jthread thread_;
};

}  // namespace pitlink::car
