// An outing that one page is playing. The pit plays it, and sends it as it does the live picture,
// so it starts and seeks at once, in any browser. Any thread.
#pragma once

#include "common/telemetry/channels/dashboard.h"
#include "pit/outings/footage/player.h"
#include "pit/outings/open/open_outing.h"
#include "pit/share/rtc/media_feed.h"

namespace pitlink::pit {

class Playback {
 public:
  /// Throws when the outing holds nothing to play. Camera 0 is the first that has pictures.
  Playback(std::shared_ptr<OpenOuting> outing, int camera, std::shared_ptr<MediaFeed> feed);
  Playback(const Playback&) = delete;
  Playback& operator=(const Playback&) = delete;
  ~Playback() { outing_->forget_viewer(this); }

  [[nodiscard]] OpenOuting& outing() const { return *outing_; }
  [[nodiscard]] Player& player() { return player_; }
  [[nodiscard]] const std::shared_ptr<MediaFeed>& feed() const { return feed_; }
  /// At the player's position.
  [[nodiscard]] Dashboard dashboard(const std::vector<Tile>& tiles) {
    return outing_->dashboard(this, tiles, player_.state().position);
  }

 private:
  void send_sound(const std::stop_token& stop);

  std::shared_ptr<OpenOuting> outing_;
  std::shared_ptr<MediaFeed> feed_;
  Player player_;
  std::jthread sound_thread_;
};

}  // namespace pitlink::pit
