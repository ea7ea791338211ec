// The car's own recording: full size and rate at constant quality, whatever the link and the pit
// do. It encodes on a thread of its own. Any thread.
#pragma once

#include "car/camera/camera_frame.h"
#include "car/live/frame_pacer.h"
#include "car/store/housekeeping.h"
#include "common/sys/bounded_queue.h"
#include "common/video/jpeg_encoder.h"
#include "common/video/scaler.h"
#include "common/video/video_encoder.h"
#include "proto/settings.h"

namespace pitlink::car {

class Recording {
 public:
  /// `origin` is the outing's time 0.
  Recording(const RecordConfig& config, const Manifest& manifest, Time origin);

  void add_picture(const Picture& picture, double camera_fps);
  void add_snapshot(const CodedPicture& jpeg) {
    recorder_.add_snapshot(jpeg.captured - origin_, jpeg.data);
  }
  void add_sound(Track track, Time at, Sound sound, bool in_call) {
    recorder_.add_sound(track, at - origin_, sound, in_call);
  }
  void add_event(Event::Kind kind, Time at) { recorder_.add_event({kind, at - origin_}); }
  void cut_segment() { recorder_.cut_segment(); }
  [[nodiscard]] bool cutting() const { return recorder_.cutting(); }

  /// True when the live encoder supplies the video, through the next three.
  [[nodiscard]] bool takes_live_encode() const { return config_.live_encode; }
  [[nodiscard]] const Settings& unwatched_settings() const { return unwatched_; }
  [[nodiscard]] bool take_key_frame_request() { return recorder_.take_key_frame_request(); }
  void add_coded(const CodedPicture& coded, double camera_fps) {
    recorder_.add_picture(coded.captured - origin_, coded, camera_fps);
  }

  [[nodiscard]] OutingStore& store() { return store_; }
  /// Fills in this stage's part.
  void report(Status& status) const;

 private:
  void encode(const CameraFrame& frame);

  RecordConfig config_;
  Time origin_;
  Settings unwatched_;
  OutingStore store_;
  Recorder recorder_;
  Housekeeping housekeeping_{store_, config_};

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
