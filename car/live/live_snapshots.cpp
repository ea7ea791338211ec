#include "car/live/live_snapshots.h"

#include <utility>

#include "car/live/live_video.h"

namespace pitlink::car {
namespace {

constexpr int kBestQuality = 85;
constexpr int kWorstQuality = 25;
constexpr int kQualityStep = 10;

int quality_for(int quantizer) { return 100 - quantizer * 5 / 2; }

}  // namespace

std::optional<CodedPicture> LiveSnapshots::offer(const CameraFrame& frame,
                                                 const Settings& settings) {
  const auto& picture = frame.picture;
  const auto link = channel_.state();
  const bool once = settings.interval_s == 0;
  const bool resumed = std::exchange(resumptions_, link.resumptions) != link.resumptions;
  // A snapshot that an outage has cut off is taken again.
  if (resumed && on_its_way_) owed_ = true;
  if (link.pictures_delivered) on_its_way_ = false;
  if (settings != settings_) {
    owed_ = owed_ || !once || !settings_.running || settings.shot != settings_.shot ||
            settings_.interval_s != 0;
    quality_ = settings.quantizer != 0 ? quality_for(settings.quantizer) : kBestQuality;
    settings_ = settings;
  }
  const auto interval = from_seconds(settings.interval_s);
  const bool due = !once && picture.captured >= paid_at_ &&
                   pacer_.due(picture.captured, interval, from_seconds(1 / frame.camera_fps));
  if (!(owed_ || due) || !link.takes_picture || link.held_up) return std::nullopt;

  auto coded =
      encoder_.encode(scaler_.scale(picture, live_size(settings, picture.size())), quality_);
  coded.camera = frame.camera;
  message_.clear();
  coded.write(message_);
  on_its_way_ = channel_.send(Id::kImage, message_);
  owed_ = !on_its_way_;
  pacer_.taken(picture.captured, interval);
  if (settings.quantizer == 0 && !once) {
    const auto cost = BitRate{static_cast<double>(settings.bitrate_kbit)}.time_for(message_.size());
    paid_at_ = picture.captured + cost;
    const int step = cost > interval ? -kQualityStep : cost < interval / 2 ? kQualityStep : 0;
    quality_ = std::clamp(quality_ + step, kWorstQuality, kBestQuality);
  }
  return coded;
}

}  // namespace pitlink::car
