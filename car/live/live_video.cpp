#include "car/live/live_video.h"

#include <utility>

#include "common/sys/clock.h"

namespace pitlink::car {
namespace {

// Only the pit's recording needs regular key frames, to seek by, so they wait for a roomy link.
constexpr Duration kKeyInterval = 4s;
constexpr double kRoomy = 2.5;
constexpr BitRate kUnlimited{1e6};
constexpr Size kLargestH264{1920, 1920};

double fps_for(const LiveVideo::Job& job) {
  return std::min(job.settings.fps, job.frame.camera_fps);
}

bool may_coarsen(const Settings& settings) {
  return settings.quantizer == 0 && settings.prefer == Prefer::kSmooth;
}

}  // namespace

Size live_size(const Settings& asked, Size camera) {
  const auto size = even(asked.size.empty() ? camera
                                            : Size{std::min(asked.size.width, camera.width),
                                                   std::min(asked.size.height, camera.height)});
  const bool h264 = asked.mode == Mode::kVideo && asked.codec == "h264";
  return h264 && !kLargestH264.covers(size) ? fitted(size, kLargestH264) : size;
}

std::optional<CodedPicture> LiveVideo::offer(const Job& job) {
  const auto link = channel_.state();
  follow_changes(job, link);
  const auto captured = job.frame.picture.captured;
  if (!key_due_ && !is_due(captured, job.settings.fps, job.frame.camera_fps)) return std::nullopt;
  // Skipping before the encoder keeps every reference intact, so no key frame is needed.
  if (job.sending && (!link.takes_picture || (link.held_up && !may_coarsen(job.settings)))) {
    if (link.up) figures_.with([](Figures& figures) { ++figures.skipped_for_link; });
    return std::nullopt;
  }
  auto chosen = plan(job, link);
  if (!chosen) {
    figures_.with([](Figures& figures) { ++figures.skipped_for_budget; });
    return std::nullopt;
  }
  pacer_.with(
      [&](FramePacer& pacer) { pacer.taken(captured, from_seconds(1 / job.settings.fps)); });

  auto coded = encode(job, *chosen);
  coded.camera = job.frame.camera;
  rate_.encoded(*chosen, coded.data.size());
  if (coded.key) {
    key_due_ = false;
    key_at_ = coded.captured;
  }
  if (job.sending) sender_->send(coded, PictureSender::Supplier::kLiveEncoder);
  return coded;
}

bool LiveVideo::wants(Time captured, double fps, double camera_fps) const {
  // A pit that has just started or come back should not wait out a slow rate.
  return is_due(captured, fps, camera_fps) || key_due_ || sender_->broken() ||
         channel_.state().resumptions != resumptions_;
}

bool LiveVideo::is_due(Time captured, double fps, double camera_fps) const {
  return pacer_.get().due(captured, from_seconds(1 / fps), from_seconds(1 / camera_fps));
}

CodedPicture LiveVideo::encode(const Job& job, RateControl::Plan& plan) {
  const auto began = now();
  const auto picture = scaler_.scale(job.frame.picture, plan.size);
  const bool h264 = job.settings.codec == "h264";
  const auto coded =
      h264 ? h264_.encode(picture, {fps_for(job), plan.frame_bytes, plan.quantizer, plan.key})
           : mpeg4_.encode(picture, plan.quantizer, plan.key);
  plan.key = coded.key;
  if (h264) plan.quantizer = std::max(h264_.quantizer(), 1);

  const auto wanted = live_size(job.settings, job.frame.picture.size());
  const auto allowed = load_.limit(wanted);
  // A picture that the link has made smaller says little about what the board can do.
  if (!coded.key && plan.size == allowed)
    load_.add(now() - began, from_seconds(1 / fps_for(job)), now());
  figures_.with([&](Figures& figures) {
    figures.quantizer = plan.quantizer;
    figures.stepped_down_to = allowed == wanted ? Size{} : allowed;
    if (coded.key) figures.encoder = h264 ? h264_.description() : "mpeg4";
  });
  return coded;
}

void LiveVideo::follow_changes(const Job& job, const LinkState& link) {
  const bool resumed = resumptions_.exchange(link.resumptions) != link.resumptions;
  const bool started = !std::exchange(was_sending_, job.sending) && job.sending;
  const auto before = std::exchange(settings_, job.settings);
  const bool follows_on =
      !job.sending || sender_->follows_on(PictureSender::Supplier::kLiveEncoder);
  const bool takes_over = !follows_on && !key_due_ && !sender_->broken();
  if (resumed || takes_over || settings_ != before) rate_.restart();
  if (std::tie(settings_.size, settings_.fps, settings_.codec) !=
      std::tie(before.size, before.fps, before.codec))
    load_ = {};
  const bool switched = settings_.codec != before.codec;
  key_due_ = key_due_ || resumed || started || switched || !follows_on || job.key;
}

std::optional<RateControl::Plan> LiveVideo::plan(const Job& job, const LinkState& link) {
  const auto& settings = job.settings;
  const auto captured = job.frame.picture.captured;
  const auto size = load_.limit(live_size(settings, job.frame.picture.size()));
  const BitRate capacity{(job.sending ? link.capacity : kUnlimited).kbit * job.share};
  const BitRate ceiling{settings.bitrate_kbit * job.share};
  const bool held_up = job.sending && link.held_up;
  const bool key = key_due_ || (!held_up && captured - key_at_ > kKeyInterval &&
                                capacity.kbit > kRoomy * ceiling.kbit);
  if (settings.quantizer != 0) return RateControl::Plan{size, settings.quantizer, key};
  const auto planned =
      rate_.plan({size, fps_for(job), ceiling, settings.prefer}, capacity, key, captured);
  return planned && held_up && !planned->key ? planned->coarser() : planned;
}

}  // namespace pitlink::car
