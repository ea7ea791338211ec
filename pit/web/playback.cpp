#include "pit/web/playback.h"

#include "common/sys/error.h"

namespace pitlink::pit {
namespace {

Timeline playable_timeline(const fs::path& folder, int camera) {
  auto timeline = read_timeline(folder, camera);
  if (timeline.spans.empty()) fail("this outing holds no video or sound yet");
  return timeline;
}

}  // namespace

Playback::Playback(std::shared_ptr<OpenOuting> outing, int camera, std::shared_ptr<MediaFeed> feed)
    : outing_(std::move(outing)),
      feed_(std::move(feed)),
      player_(playable_timeline(outing_->input(), camera), {}, [this](const Footage::Frame& frame) {
        auto picture = frame.picture;
        picture.captured = now();
        feed_->add_picture(picture, {});
      }) {
  player_.seek(player_.timeline().begin());
  sound_thread_ = start_worker("page sound", std::bind_front(&Playback::send_sound, this));
  outing_->catch_up();
}

void Playback::send_sound(const std::stop_token& stop) {
  for (auto due = now(); sleep_until(due, stop);
       due = std::max(due, now() - 100ms) + kBlockDuration) {
    if (!player_.state().playing) continue;
    Block block{};
    player_.mix_into(block);
    feed_->add_voice(due, block);
  }
}

}  // namespace pitlink::pit
