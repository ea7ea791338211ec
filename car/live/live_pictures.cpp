#include "car/live/live_pictures.h"

namespace pitlink::car {
namespace {

// Each is a file to sync, on the thread that must sync the video four times a second.
constexpr Duration kBetweenKeptSnapshots = 900ms;

}  // namespace

LivePictures::LivePictures(Channel& channel, Recording* recording)
    : channel_(channel), recording_(recording) {
  thread_ = start_worker("live encoder", [this](const std::stop_token& stop) {
    while (!stop.stop_requested()) {
      if (const auto frame = newest_.pop(stop)) encode(*frame);
    }
  });
}

void LivePictures::push(const Picture& picture, double camera_fps) {
  if (!newest_.push({picture, camera_fps})) ++overtaken_;
}

void LivePictures::encode(const CameraFrame& frame) {
  const auto settings = settings_.get();
  if (!settings.running || settings.mode != Mode::kSnapshot) {
    snapshots_.stop();
  } else if (const auto snapshot = snapshots_.offer(frame.picture, settings, frame.camera_fps);
             snapshot && recording_ != nullptr &&
             snapshot->captured - snapshot_kept_at_ > kBetweenKeptSnapshots) {
    snapshot_kept_at_ = snapshot->captured;
    recording_->add_snapshot(*snapshot);
  }

  const bool watched = settings.running && settings.mode == Mode::kVideo;
  if (recording_ == nullptr || !recording_->takes_live_encode()) {
    watched ? (void)video_.offer({frame.picture, settings, frame.camera_fps, true}) : video_.stop();
    return;
  }
  // With nobody watching, the encoder runs on for the recording alone.
  const auto coded = video_.offer(
      {frame.picture, watched ? settings : recording_->unwatched_settings(), frame.camera_fps,
       watched && channel_.state().up, recording_->take_key_frame_request()});
  if (coded) recording_->add_coded(*coded, frame.camera_fps);
}

void LivePictures::report(Status& status) const {
  status.quantizer = video_.quantizer();
  status.drops.encoder = overtaken_;
  status.drops.link = video_.skipped_for_link();
  status.drops.budget = video_.skipped_for_budget();
}

}  // namespace pitlink::car
