#include "car/store/recording.h"

namespace pitlink::car {

Recording::Recording(const RecordConfig& config, std::size_t cameras, const Manifest& manifest,
                     Time origin)
    : config_(config),
      origin_(origin),
      started_(parse_started(manifest.started)),
      unwatched_{.fps = kMaxFps, .quantizer = config.quantizer},
      store_(config, manifest),
      recorder_({.segment_length = config.segment_length}, store_,
                [origin] { return now() - origin; }),
      supply_({config.live_encode ? 1 : 0}) {
  housekeeping_thread_ = start_worker("housekeeping", [this](const std::stop_token& stop) {
    yield_to_live_work();
    for (Duration pause = 500ms; sleep_for(pause, stop);) pause = housekeeping_.step(now());
  });
  for (int camera = 1; std::cmp_less_equal(camera, cameras); ++camera) {
    encoders_.emplace_back(
        config.quantizer, camera == 1 ? config.snapshot_interval : 0us,
        RecordEncoder::Outlet{
            [this, camera] { return supply_.get().live_camera != camera; },
            [this, camera] { return take_key_frame_request(camera); },
            [this](const CodedPicture& coded, double fps) { add_video(coded, fps, false); },
            [this](const CodedPicture& jpeg) { add_snapshot(jpeg); }});
  }
}

void Recording::offer_start(std::chrono::sys_seconds started) {
  // A board without a clock starts in the past. A date from further back is a replayed log, or a
  // receiver whose count of weeks has wrapped.
  if (!started_ || started - *started_ > 1min) recorder_.set_gps_start(started);
}

bool Recording::take_live_encode(int camera) {
  if (!config_.live_encode) return false;
  supply_.with([&](Supply& supply) {
    const int before = std::exchange(supply.live_camera, camera);
    for (const int changed : {before, camera}) {
      if (before != camera && changed != 0) supply.needs_key.at(changed - 1) = true;
    }
  });
  return camera != 0;
}

void Recording::release_live_encode(int camera) {
  if (config_.live_encode && supply_.get().live_camera == camera) (void)take_live_encode(0);
}

bool Recording::take_key_frame_request(int camera) {
  return recorder_.take_key_frame_request(camera) || supply_.get().needs_key.at(camera - 1);
}

void Recording::add_video(const CodedPicture& coded, double camera_fps, bool from_live) {
  supply_.with([&](Supply& supply) {
    auto& needs_key = supply.needs_key.at(coded.camera - 1);
    if (from_live != (coded.camera == supply.live_camera) || (needs_key && !coded.key)) return;
    needs_key = false;
    recorder_.add_picture(coded.captured - origin_, coded, camera_fps);
  });
}

void Recording::report(Status& status) const {
  const auto state = recorder_.state();
  status.recording = state.health;
  status.recording_seconds_left = state.seconds_left;
  status.drops.recording = state.dropped_pictures;
  if (state.health.state == Health::State::kOk)
    status.disk_free_mb = static_cast<int>(state.room_bytes / 1'000'000);
  status.drops.can = state.dropped_readings;
  for (const auto& encoder : encoders_) status.drops.recording += encoder.overtaken();
}

}  // namespace pitlink::car
