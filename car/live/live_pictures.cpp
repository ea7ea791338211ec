#include "car/live/live_pictures.h"
#include "common/sys/progress.h"
#include "proto/note_change.h"

namespace pitlink::car {
namespace {

// Each is a file to sync, on the thread that must sync the video four times a second.
constexpr Duration kBetweenKeptSnapshots = 900ms;

// A pit that dies says no farewell, and its settings must not shape the recording for ever. A
// shorter wait would start two segments at every blink of the link.
constexpr Duration kPitCountsAsGone = 2s;

// A frame that finds the link full or down goes as soon as there is room, unless the next has come.
constexpr Duration kLongestWaitForLink = 30ms;
constexpr Duration kBetweenLooksAtLink = 3ms;

// The inset is for a glance, and takes this much of the link and of the bitrate.
constexpr double kInsetShare = 0.15;
constexpr Size kInsetSize{432, 288};
constexpr double kInsetFps = 15;

Settings for_the_inset(Settings settings, Size shape) {
  settings.size = fitted(shape, kInsetSize);
  settings.fps = std::min(settings.fps, kInsetFps);
  settings.quantizer = 0;
  return settings;
}

/// The board is one that has no room for two full encodes.
Settings for_the_stand_in(Settings settings, const CameraFrame& frame) {
  // "Sharp" keeps the size, and saves as much work by dropping frames.
  if (settings.prefer == Prefer::kSharp) {
    settings.fps = frame.camera_fps / 4;
    return settings;
  }
  const auto full = live_size(settings, frame.picture.size());
  settings.size = {std::max(full.width / 2, kMinPictureSide),
                   std::max(full.height / 2, kMinPictureSide)};
  return settings;
}

bool is_watched(const Settings& settings) {
  return settings.running && settings.mode == Mode::kVideo;
}

double main_share(const Settings& settings) {
  return settings.inset != 0 && is_watched(settings) ? 1 - kInsetShare : 1;
}

Settings within_link(Settings settings, const LinkState& link) {
  if (link.thin) settings.running = false;
  if (link.ceiling) {
    settings.quantizer = 0;
    settings.bitrate_kbit = std::min(
        settings.bitrate_kbit, std::max(static_cast<int>(link.ceiling->kbit), kMinBitrateKbit));
  }
  return settings;
}

}  // namespace

LivePictures::LivePictures(Channel& channel, Id id, H264Engine engine, Recording* recording)
    : channel_(channel),
      inset_(id == Id::kInset),
      recording_(recording),
      camera_(inset_ ? 0 : 1),
      video_(channel, id, engine) {
  thread_ =
      start_worker(inset_ ? "inset encoder" : "live encoder", [this](const std::stop_token& stop) {
        while (!stop.stop_requested()) {
          note_progress();
          if (auto job = newest_.pop(stop, 2s)) encode(std::move(*job));
        }
      });
}

std::shared_ptr<PictureSender> LivePictures::push(const CameraFrame& frame) {
  if (frame.camera != camera_) {
    if (recording_ != nullptr) recording_->release_live_encode(frame.camera);
    return nullptr;
  }
  const auto choice = choose_encoder(frame);
  shows_recording_ = choice == Handover::Choice::kRecording;
  if (choice == Handover::Choice::kRecording) return video_.sender();
  const bool stands_in = choice == Handover::Choice::kStandIn;
  if (choice == Handover::Choice::kNeither ||
      !newest_.push({.frame = frame, .stands_in = stands_in}))
    ++overtaken_;
  return nullptr;
}

Handover::Choice LivePictures::choose_encoder(const CameraFrame& frame) {
  const auto stream = recording_ != nullptr ? recording_->stream_to_share(frame) : std::nullopt;
  if (!stream) {
    handover_.set({});
    return Handover::Choice::kLiveEncoder;
  }
  const auto link = channel_.state();
  const auto asked = within_link(settings_.get(), link);
  const Handover::Facts facts{.stream = *stream,
                              .asked = asked,
                              .link = link,
                              .share = main_share(asked),
                              .broken = video_.sender()->broken()};
  return handover_.with([&](Handover& handover) { return handover.choose(facts, now()); });
}

void LivePictures::set(const Settings& settings) {
  const auto before = settings_.with([&](Settings& kept) { return std::exchange(kept, settings); });
  camera_ = inset_ ? settings.inset : settings.camera;
  if (settings != before) video_.restart_pacing();
}

FrameDemand LivePictures::demand(int camera, Time captured, double camera_fps) const {
  if (camera != camera_) return {};
  const auto settings = settings_.get();
  if (!settings.running) return {};
  if (!is_watched(settings) || (!inset_ && !settings.enhance.empty()))
    return {.watched = true, .this_frame = true};
  const double fps = inset_ ? std::min(settings.fps, kInsetFps) : settings.fps;
  return {.watched = true,
          .this_frame = video_.wants(captured, fps, camera_fps),
          .least_size = inset_ ? kInsetSize : settings.size};
}

void LivePictures::request_key_frame(int camera, std::uint32_t sequence) {
  if (camera == camera_ || (camera == 0 && !inset_)) video_.request_key_frame(sequence);
}

void LivePictures::encode(Job job) {
  auto& frame = job.frame;
  auto settings = within_link(settings_.get(), channel_.state());
  if (job.stands_in) settings = for_the_stand_in(settings, frame);
  if (frame.camera != camera_) return;
  if (note_change(last_camera_, frame.camera)) {
    enhancer_.forget();
    video_.stop();
  }
  const bool watched = is_watched(settings);
  if (inset_) {
    if (!watched) return video_.stop();
    return (void)video_.offer({.frame = frame,
                               .settings = for_the_inset(settings, frame.picture.shape),
                               .sending = true,
                               .key = false,
                               .share = kInsetShare});
  }

  const auto region = settings.running ? settings.enhance : Region{};
  frame.picture = enhancer_.enhance(frame.picture, region, settings.enhance_average);
  take_snapshot(frame, settings);
  const double share = main_share(settings);
  if (recording_ == nullptr || !recording_->take_live_encode(region.empty() ? frame.camera : 0)) {
    if (watched) {
      if (video_.wants(frame.picture.captured, settings.fps, frame.camera_fps)) wait_for_link();
      (void)video_.offer(
          {.frame = frame, .settings = settings, .sending = true, .key = false, .share = share});
    } else {
      video_.stop();
    }
    return;
  }
  // With nobody watching, the encoder runs on for the recording alone.
  const bool link_up = channel_.state().up;
  if (link_up) link_up_at_ = now();
  const bool for_pit = watched && now() - link_up_at_ < kPitCountsAsGone;
  const auto coded =
      video_.offer({.frame = frame,
                    .settings = for_pit ? settings : recording_->unwatched_settings(),
                    .sending = watched && link_up,
                    .key = recording_->take_key_frame_request(frame.camera),
                    .share = share});
  if (coded) recording_->add_live_encode(*coded, frame.camera_fps);
}

void LivePictures::wait_for_link() const {
  const auto deadline = now() + kLongestWaitForLink;
  while (!channel_.state().takes_picture && newest_.empty() && !shows_recording_ &&
         now() < deadline)
    std::this_thread::sleep_for(kBetweenLooksAtLink);
}

void LivePictures::take_snapshot(const CameraFrame& frame, const Settings& settings) {
  if (!settings.running || settings.mode != Mode::kSnapshot) return snapshots_.stop();
  const auto snapshot = snapshots_.offer(frame, settings);
  if (snapshot && recording_ != nullptr && settings.enhance.empty() &&
      snapshot->captured - snapshot_kept_at_ > kBetweenKeptSnapshots) {
    snapshot_kept_at_ = snapshot->captured;
    recording_->add_snapshot(*snapshot);
  }
}

void LivePictures::report(Status& status) const {
  const auto figures = video_.figures();
  status.quantizer = figures.quantizer;
  status.encoder = figures.encoder;
  status.shows_recording = shows_recording_;
  if (status.shows_recording) {
    const auto recorded = recording_->figures(camera_);
    status.quantizer = recorded.quantizer;
    status.encoder = recorded.encoder;
  }
  status.drops.encoder = overtaken_;
  status.drops.link = figures.skipped_for_link;
  status.drops.budget = figures.skipped_for_budget;
}

}  // namespace pitlink::car
