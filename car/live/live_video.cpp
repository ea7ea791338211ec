#include "car/live/live_video.h"

#include <utility>

namespace pitlink::car {
namespace {

// Only the pit's recording needs regular key frames, to seek by, so they wait for a roomy link.
constexpr Duration kKeyInterval = 4s;
constexpr double kRoomy = 2.5;
constexpr BitRate kUnlimited{1e6};

}  // namespace

Size live_size(Size asked, Size camera) {
  return even(asked.empty() ? camera
                            : Size{std::min(asked.width, camera.width),
                                   std::min(asked.height, camera.height)});
}

std::optional<CodedPicture> LiveVideo::offer(const Job& job) {
  const auto link = channel_.state();
  follow_changes(job, link);
  const auto period = from_seconds(1 / job.settings.fps);
  // A pit that has just started or come back should not wait out a slow rate.
  if (!key_due_ && !pacer_.due(job.picture.captured, period, from_seconds(1 / job.camera_fps)))
    return std::nullopt;
  // Skipping before the encoder keeps every reference intact, so no key frame is needed.
  if (job.sending && !link.takes_picture) {
    if (link.up) ++skipped_for_link_;
    return std::nullopt;
  }
  auto chosen = plan(job, link);
  if (!chosen) {
    ++skipped_for_budget_;
    return std::nullopt;
  }
  pacer_.taken(job.picture.captured, period);

  auto coded =
      encoder_.encode(scaler_.scale(job.picture, chosen->size), chosen->quantizer, chosen->key);
  coded.sequence = sequence_++;
  chosen->key = coded.key;
  rate_.encoded(*chosen, coded.data.size());
  quantizer_ = chosen->quantizer;
  if (coded.key) {
    key_due_ = false;
    key_at_ = coded.captured;
    key_sequence_ = coded.sequence;
  }
  if (job.sending) {
    message_.clear();
    coded.write(message_);
    key_due_ = !channel_.send(Id::kVideo, message_);
  }
  return coded;
}

void LiveVideo::follow_changes(const Job& job, const LinkState& link) {
  const bool resumed = std::exchange(resumptions_, link.resumptions) != link.resumptions;
  const bool started = !std::exchange(was_sending_, job.sending) && job.sending;
  if (resumed || job.settings != settings_) rate_.restart();
  settings_ = job.settings;
  // A complaint about a frame from before the latest key frame has been answered already.
  const auto undecodable = undecodable_.exchange(-1);
  const bool asked =
      undecodable >= 0 && static_cast<std::int32_t>(undecodable - key_sequence_) >= 0;
  key_due_ = key_due_ || resumed || started || asked || job.key;
}

std::optional<RateControl::Plan> LiveVideo::plan(const Job& job, const LinkState& link) {
  const auto& settings = job.settings;
  const auto size = live_size(settings.size, job.picture.size());
  const auto capacity = job.sending ? link.capacity : kUnlimited;
  const BitRate ceiling{static_cast<double>(settings.bitrate_kbit)};
  const bool key = key_due_ || (job.picture.captured - key_at_ > kKeyInterval &&
                                capacity.kbit > kRoomy * ceiling.kbit);
  if (settings.quantizer != 0) return RateControl::Plan{size, settings.quantizer, key};
  return rate_.plan({size, std::min(settings.fps, job.camera_fps), ceiling, settings.prefer},
                    capacity, key, job.picture.captured);
}

}  // namespace pitlink::car
