#include "pit/control/replay.h"

#include "common/sys/error.h"

namespace pitlink::pit {

Replay::Replay(const fs::path& folder, int camera, std::function<void(const Picture&)> show) {
  constexpr Duration kLength = 30s;
  // Each change of size starts a segment, so a replay may span many.
  constexpr int kSegments = 40;
  auto timeline = folder.empty() ? Timeline{} : read_timeline(folder, camera, kSegments);
  if (timeline.spans.empty()) fail("replay plays the pit's recording, and there is none");
  const auto last = Footage(timeline).at(timeline.end());
  if (!last) fail("there is no video to replay yet");
  end_ = last->at;
  position_ = std::max(end_ - kLength, timeline.begin());
  values_.emplace(folder, TimeRange{position_, end_});
  player_.emplace(std::move(timeline), Player::State{.position = position_, .playing = true},
                  [this, show = std::move(show)](const Footage::Frame& frame) {
                    position_ = frame.at;
                    show(frame.picture);
                  });
}

bool Replay::over() const {
  const auto playback = player_->state();
  return !playback.playing || playback.position > end_;
}

}  // namespace pitlink::pit
