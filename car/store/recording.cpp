#include "car/store/recording.h"

namespace pitlink::car {
namespace {

// Review decodes from the last key frame to reach any other.
constexpr Duration kKeyInterval = 1s;
constexpr int kSnapshotQuality = 85;

}  // namespace

Recording::Recording(const RecordConfig& config, const Manifest& manifest, Time origin)
    : config_(config),
      origin_(origin),
      unwatched_{.fps = kMaxFps, .quantizer = config.quantizer},
      store_(config, manifest),
      recorder_({.segment_length = config.segment_length}, store_,
                [origin] { return now() - origin; }) {
  thread_ = start_worker("record encoder", [this](const std::stop_token& stop) {
    yield_to_live_work();
    // Frames that still wait at the end are recorded too.
    while (!stop.stop_requested() || !frames_.empty()) {
      if (const auto frame = frames_.pop(stop)) encode(*frame);
    }
  });
}

void Recording::add_picture(const Picture& picture, double camera_fps) {
  if (!frames_.push({picture, camera_fps})) ++overtaken_;
}

void Recording::encode(const CameraFrame& frame) {
  const auto picture = scaler_.scale(frame.picture, even(frame.picture.size()));
  if (!config_.live_encode) {
    // A new rate starts a new segment.
    const bool new_rate = std::exchange(camera_fps_, frame.camera_fps) != frame.camera_fps;
    const bool key =
        take_key_frame_request() || new_rate || picture.captured - key_at_ >= kKeyInterval;
    const auto coded = video_encoder_.encode(picture, config_.quantizer, key);
    if (coded.key) key_at_ = coded.captured;
    add_coded(coded, frame.camera_fps);
  }
  const auto interval = config_.snapshot_interval;
  if (interval > 0us &&
      snapshot_pacer_.due(picture.captured, interval, from_seconds(1 / frame.camera_fps))) {
    snapshot_pacer_.taken(picture.captured, interval);
    add_snapshot(jpeg_encoder_.encode(picture, kSnapshotQuality));
  }
}

void Recording::report(Status& status) const {
  const auto state = recorder_.state();
  status.recording = state.health;
  status.recording_seconds_left = state.seconds_left;
  status.drops.recording = overtaken_ + state.dropped_pictures;
}

}  // namespace pitlink::car
