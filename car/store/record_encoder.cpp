#include "car/store/record_encoder.h"

#include "common/sys/clock.h"
#include "common/sys/progress.h"
#include "proto/note_change.h"

namespace pitlink::car {
namespace {

// Review decodes from the last key frame to reach any other.
constexpr Duration kKeyInterval = 1s;
constexpr int kSnapshotQuality = 85;
// Half of the age at which the pit's picture no longer counts as live.
constexpr Duration kTooLateForLive = 100ms;

}  // namespace

RecordEncoder::RecordEncoder(const RecordConfig& config, H264Engine engine, int camera,
                             Outlet outlet)
    : passes_h264_(config.codec == RecordCodec::kCamera),
      snapshot_interval_(camera == 1 ? config.snapshot_interval : 0us),
      outlet_(std::move(outlet)),
      coder_(config, engine) {
  const bool may_be_live = config.may_share();
  thread_ = start_worker("record encoder", [this, may_be_live](const std::stop_token& stop) {
    if (!may_be_live) yield_to_live_work();
    // Frames that still wait at the end are recorded too.
    while (!stop.stop_requested() || !jobs_.empty()) {
      note_progress();
      const auto job = jobs_.pop(stop, 2s);
      if (job && outlet_.wants_video()) encode_video(*job);
      if (job) take_snapshot(job->frame);
    }
  });
}

bool RecordEncoder::key_due(const CameraFrame& frame) const {
  // A new rate starts a new segment.
  return frame.camera_fps != camera_fps_ ||
         frame.picture.captured - key_planned_at_ >= kKeyInterval;
}

RecordedStream RecordEncoder::stream_for(const CameraFrame& frame) const {
  const auto figures = figures_.get();
  return {.codec = figures.codec,
          .size = even(frame.picture.size()),
          .fps = frame.camera_fps,
          .rate = figures.rate,
          .key = passes_h264_ && frame.h264 ? frame.h264->key : key_due(frame),
          .late = late_,
          .camera = frame.camera};
}

void RecordEncoder::push(const CameraFrame& frame, Use use) {
  if (key_due(frame)) key_planned_at_ = frame.picture.captured;
  camera_fps_ = frame.camera_fps;
  Job job{.frame = frame, .use = std::move(use), .pushed_at = now(), .key_at = key_planned_at_};
  if (!jobs_.push(std::move(job))) ++overtaken_;
}

void RecordEncoder::encode_video(const Job& job) {
  const bool planned = note_change(key_made_at_, job.key_at);
  const bool wanted = outlet_.wants_key_frame();
  auto coded =
      coder_.code({.frame = job.frame, .key = planned || wanted, .capped = job.use.capped});
  if (job.use.also_to) job.use.also_to->send(coded, PictureSender::Supplier::kRecording);
  outlet_.add_video(coded, job.frame.camera_fps);

  figures_.set(coder_.figures());
  const auto spent = now() - job.pushed_at;
  late_ = spent > kTooLateForLive;
  outlet_.note_load(spent, from_seconds(1 / job.frame.camera_fps));
}

void RecordEncoder::take_snapshot(const CameraFrame& frame) {
  const auto captured = frame.picture.captured;
  if (snapshot_interval_ == 0us ||
      !snapshot_pacer_.due(captured, snapshot_interval_, from_seconds(1 / frame.camera_fps)))
    return;
  snapshot_pacer_.taken(captured, snapshot_interval_);
  const auto picture = scaler_.scale(frame.picture, even(frame.picture.size()));
  outlet_.add_snapshot(jpeg_encoder_.encode(picture, kSnapshotQuality));
}

}  // namespace pitlink::car
