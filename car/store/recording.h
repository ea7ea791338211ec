// The car's own recording, which goes on whatever the link and the pit do. Any thread.
#pragma once

#include <deque>

#include "car/store/board_room.h"
#include "car/store/housekeeping.h"
#include "car/store/record_encoder.h"
#include "proto/settings.h"

namespace pitlink::car {

class Recording {
 public:
  /// `origin` is the outing's time 0.
  Recording(const Config& config, const Manifest& manifest, Time origin);

  /// What this frame's encode will be like, or nothing while the recording shares none. These two
  /// are for the camera's thread.
  [[nodiscard]] std::optional<RecordedStream> stream_to_share(const CameraFrame& frame) const;
  /// `also_to` is null unless the encode is to be the live picture too.
  void add_picture(const CameraFrame& frame, std::shared_ptr<PictureSender> also_to);
  [[nodiscard]] RecordCoder::Figures figures(int camera) const {
    return encoders_.at(camera - 1).figures();
  }

  void add_snapshot(const CodedPicture& jpeg) {
    recorder_.add_snapshot(jpeg.captured - origin_, jpeg.data);
  }
  void add_sound(Track track, Time at, Sound sound, bool in_call) {
    recorder_.add_sound(track, at - origin_, sound, in_call);
  }
  void add_event(Event::Kind kind, Time at) { recorder_.add_event({kind, at - origin_}); }
  void add_reading(const Reading& reading) { recorder_.add_reading(reading); }
  void set_layout(NumberedLayout layout) { recorder_.set_layout(std::move(layout)); }
  void set_date(const OutingDate& date) { recorder_.set_date(date); }
  void cut_segment() { recorder_.cut_segment(); }
  [[nodiscard]] bool cutting() const { return recorder_.cutting(); }
  [[nodiscard]] Duration stored_to() const { return recorder_.stored_to(); }

  /// The live encoder offers this camera's video, or with 0 none. True when it is to supply it,
  /// through the next three, in place of the camera's own encoder.
  [[nodiscard]] bool take_live_encode(int camera);
  [[nodiscard]] const Settings& unwatched_settings() const { return unwatched_; }
  [[nodiscard]] bool take_key_frame_request(int camera);
  void add_live_encode(const CodedPicture& coded, double camera_fps) {
    add_video(coded, camera_fps, true);
  }

  /// The live encoder has left this camera, perhaps for one that gives nothing.
  void release_live_encode(int camera);

  [[nodiscard]] OutingStore& store() { return store_; }
  /// Fills in this stage's part.
  void report(Status& status) const;

 private:
  struct Supply {
    int live_camera = 0;
    /// For each camera whose supplier has changed.
    std::array<bool, kMaxCameras> needs_key{};
  };

  /// Never `kAuto`, but what that has chosen.
  [[nodiscard]] RecordEncode encode_in_use() const;
  void note_load(Duration spent, Duration period);
  void add_video(const CodedPicture& coded, double camera_fps, bool from_live);

  RecordConfig config_;
  Time origin_;
  Settings unwatched_;
  OutingStore store_;
  Recorder recorder_;
  Housekeeping housekeeping_{store_, config_};
  std::jthread housekeeping_thread_;
  Guarded<Supply> supply_;
  Guarded<BoardRoom> room_;
  std::deque<RecordEncoder> encoders_;
};

}  // namespace pitlink::car
