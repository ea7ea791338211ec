#include "car/store/record_encoder.h"
#include "common/sys/progress.h"

namespace pitlink::car {
namespace {

// Review decodes from the last key frame to reach any other.
constexpr Duration kKeyInterval = 1s;
constexpr int kSnapshotQuality = 85;

}  // namespace

RecordEncoder::RecordEncoder(int quantizer, Duration snapshot_interval, Outlet outlet)
    : quantizer_(quantizer), snapshot_interval_(snapshot_interval), outlet_(std::move(outlet)) {
  thread_ = start_worker("record encoder", [this](const std::stop_token& stop) {
    yield_to_live_work();
    // Frames that still wait at the end are recorded too.
    while (!stop.stop_requested() || !frames_.empty()) {
      note_progress();
      if (const auto frame = frames_.pop(stop, 2s)) encode(*frame);
    }
  });
}

void RecordEncoder::push(const CameraFrame& frame) {
  if (!frames_.push(frame)) ++overtaken_;
}

void RecordEncoder::encode(const CameraFrame& frame) {
  const auto picture = scaler_.scale(frame.picture, even(frame.picture.size()));
  if (outlet_.wants_video()) {
    // A new rate starts a new segment.
    const bool new_rate = std::exchange(camera_fps_, frame.camera_fps) != frame.camera_fps;
    const bool key =
        outlet_.wants_key_frame() || new_rate || picture.captured - key_at_ >= kKeyInterval;
    auto coded = video_encoder_.encode(picture, quantizer_, key);
    coded.camera = frame.camera;
    if (coded.key) key_at_ = coded.captured;
    outlet_.add_video(coded, frame.camera_fps);
  }
  if (snapshot_interval_ > 0us && snapshot_pacer_.due(picture.captured, snapshot_interval_,
                                                      from_seconds(1 / frame.camera_fps))) {
    snapshot_pacer_.taken(picture.captured, snapshot_interval_);
    outlet_.add_snapshot(jpeg_encoder_.encode(picture, kSnapshotQuality));
  }
}

}  // namespace pitlink::car
