#include "car/store/recording.h"

#include "common/sys/log.h"

namespace pitlink::car {

Recording::Recording(const Config& config, const Manifest& manifest, Time origin)
    : config_(config.record),
      origin_(origin),
      unwatched_{.fps = kMaxFps,
                 .codec = config_.codec == RecordCodec::kH264 ? "h264" : "mpeg4",
                 .quantizer = config_.quantizer},
      store_(config_, manifest),
      recorder_({.segment_length = config_.segment_length}, store_,
                [origin] { return now() - origin; }),
      supply_({config_.encode == RecordEncode::kLive ? 1 : 0}) {
  housekeeping_thread_ = start_worker("housekeeping", [this](const std::stop_token& stop) {
    yield_to_live_work();
    for (Duration pause = 500ms; sleep_for(pause, stop);) pause = housekeeping_.step(now());
  });
  for (int camera = 1; std::cmp_less_equal(camera, config.camera_count); ++camera) {
    encoders_.emplace_back(
        config_, config.h264_engine, camera,
        RecordEncoder::Outlet{
            .wants_video = [this, camera] { return supply_.get().live_camera != camera; },
            .wants_key_frame = [this, camera] { return take_key_frame_request(camera); },
            .add_video = [this](const CodedPicture& coded,
                                double fps) { add_video(coded, fps, false); },
            .add_snapshot = std::bind_front(&Recording::add_snapshot, this),
            .note_load = std::bind_front(&Recording::note_load, this)});
  }
}

RecordEncode Recording::encode_in_use() const {
  if (config_.encode != RecordEncode::kAuto) return config_.encode;
  return room_.get().has_room() ? RecordEncode::kOwn : RecordEncode::kShared;
}

void Recording::note_load(Duration spent, Duration period) {
  if (config_.encode != RecordEncode::kAuto) return;
  room_.with([&](BoardRoom& room) {
    const bool had_room = room.has_room();
    room.add(spent, period, now());
    if (had_room == room.has_room()) return;
    log_info("recording: {}", had_room ? "the board is busy, so the pit shares its encode"
                                       : "the board has room for two encodes again");
  });
}

std::optional<RecordedStream> Recording::stream_to_share(const CameraFrame& frame) const {
  if (encode_in_use() != RecordEncode::kShared) return std::nullopt;
  return encoders_.at(frame.camera - 1).stream_for(frame);
}

void Recording::add_picture(const CameraFrame& frame, std::shared_ptr<PictureSender> also_to) {
  encoders_.at(frame.camera - 1)
      .push(frame,
            {.capped = encode_in_use() == RecordEncode::kShared, .also_to = std::move(also_to)});
}

bool Recording::take_live_encode(int camera) {
  if (config_.encode != RecordEncode::kLive) return false;
  supply_.with([&](Supply& supply) {
    const int before = std::exchange(supply.live_camera, camera);
    for (const int changed : {before, camera}) {
      if (before != camera && changed != 0) supply.needs_key.at(changed - 1) = true;
    }
  });
  return camera != 0;
}

void Recording::release_live_encode(int camera) {
  if (supply_.get().live_camera == camera) (void)take_live_encode(0);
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
  status.record_encode = kRecordEncodeNames.at(static_cast<std::size_t>(encode_in_use()));
  status.recording_seconds_left = state.seconds_left;
  status.drops.recording = state.dropped_pictures;
  if (state.health.state == Health::State::kOk)
    status.disk_free_mb = static_cast<int>(state.room_bytes / 1'000'000);
  status.drops.can = state.dropped_readings;
  for (const auto& encoder : encoders_) status.drops.recording += encoder.overtaken();
}

}  // namespace pitlink::car
