// Encodes one camera for the car's recording, on a thread of its own: every frame, at full size.
// Frames come from the camera's thread; the figures are for any.
#pragma once

#include <functional>

#include "car/camera/frame_pacer.h"
#include "car/store/record_coder.h"
#include "car/stream/picture_sender.h"
#include "car/stream/recorded_stream.h"
#include "common/sys/bounded_queue.h"
#include "common/sys/worker.h"
#include "common/video/jpeg_encoder.h"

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
    /// How long a frame took, its wait included.
    std::function<void(Duration spent, Duration period)> note_load;
  };
  struct Use {
    bool capped = false;
    std::shared_ptr<PictureSender> also_to;  ///< Null unless it is the live picture too.
  };

  RecordEncoder(const RecordConfig& config, H264Engine engine, int camera, Outlet outlet);

  /// What this frame will be part of, if it is pushed next.
  [[nodiscard]] RecordedStream stream_for(const CameraFrame& frame) const;
  void push(const CameraFrame& frame, Use use);
  [[nodiscard]] std::int64_t overtaken() const { return overtaken_; }
  [[nodiscard]] RecordCoder::Figures figures() const { return figures_.get(); }

 private:
  struct Job {
    CameraFrame frame;
    Use use;
    Time pushed_at;
    /// Of the latest key frame that was planned, so that one whose job is dropped is made up for.
    Time key_at;
  };

  [[nodiscard]] bool key_due(const CameraFrame& frame) const;
  void encode_video(const Job& job);
  void take_snapshot(const CameraFrame& frame);

  bool passes_h264_;
  Duration snapshot_interval_;
  Outlet outlet_;
  // A quarter of a second of frames rides out a busy moment.
  BoundedQueue<Job> jobs_{8};
  std::atomic<std::int64_t> overtaken_ = 0;
  std::atomic<bool> late_ = false;

  // For the camera's thread.
  Time key_planned_at_;
  double camera_fps_ = 0;

  // For the encoder's.
  RecordCoder coder_;
  Guarded<RecordCoder::Figures> figures_{coder_.figures()};
  Time key_made_at_;
  Scaler scaler_;
  JpegEncoder jpeg_encoder_;
  FramePacer snapshot_pacer_;
  std::jthread thread_;
};

}  // namespace pitlink::car
