// Plays the last half minute of the pit's recording. For one thread.
#pragma once

#include "pit/control/replay_values.h"
#include "pit/outings/footage/player.h"

namespace pitlink::pit {

class Replay {
 public:
  /// `show` is called on the player's thread. Throws when there is nothing to replay.
  Replay(const fs::path& folder, int camera, std::function<void(const Picture&)> show);

  [[nodiscard]] bool over() const;
  [[nodiscard]] const fs::path& folder() const { return player_->timeline().folder; }
  /// Of the picture on show.
  [[nodiscard]] Duration position() const { return position_; }
  [[nodiscard]] Dashboard dashboard(const LiveSensors& live) {
    return values_->at(position_, live);
  }

 private:
  Duration end_{};
  std::atomic<Duration> position_{};
  std::optional<ReplayValues> values_;
  std::optional<Player> player_;
};

}  // namespace pitlink::pit
