#include "pit/web/playback.h"

#include "common/sys/error.h"
#include "pit/outings/data/reading_cursor.h"

namespace pitlink::pit {
namespace {

Timeline playable_timeline(const fs::path& folder, int camera) {
  auto timeline = read_timeline(folder, camera);
  if (timeline.spans.empty()) fail("this outing holds no video or sound yet");
  return timeline;
}

}  // namespace

Playback::Playback(const fs::path& folder, int camera, std::shared_ptr<MediaFeed> feed)
    : feed_(std::move(feed)),
      player_(playable_timeline(folder, camera), {}, [this](const Footage::Frame& frame) {
        auto picture = frame.picture;
        picture.captured = now();
        feed_->add_picture(picture, {});
      }) {
  player_.seek(player_.timeline().begin());
  sound_thread_ = start_worker("page sound", std::bind_front(&Playback::send_sound, this));
  data_thread_ = start_worker("page data", std::bind_front(&Playback::read_data, this));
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

void Playback::read_data(const std::stop_token& stop) {
  yield_to_live_work();
  while (!stop.stop_requested()) {
    const auto setup = to_read_.pop(stop);
    const auto still_wanted = [&](double) { return !stop.stop_requested() && to_read_.empty(); };
    if (!setup) continue;
    auto telemetry = read_telemetry(player_.timeline().folder, *setup, {}, still_wanted);
    if (still_wanted(1)) telemetry_.set(std::move(telemetry));
  }
}

Dashboard Playback::dashboard(const DataSetup& setup) {
  asked_.with([&](std::optional<DataSetup>& asked) {
    if (asked && asked->layout == setup.layout && asked->catalogue == setup.catalogue) return;
    asked = setup;
    to_read_.push(setup);
  });
  return telemetry_.with([&](const Telemetry& telemetry) {
    return make_dashboard(telemetry, player_.state().position);
  });
}

}  // namespace pitlink::pit
