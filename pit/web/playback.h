// An outing that one page is playing. The pit plays it, and sends it as it does the live picture,
// so it starts and seeks at once, in any browser. Any thread.
#pragma once

#include "common/telemetry/channels/dashboard.h"
#include "pit/outings/footage/player.h"
#include "pit/share/rtc/media_feed.h"

namespace pitlink::pit {

class Playback {
 public:
  /// Throws when the outing holds nothing to play. Camera 0 is the first that has pictures.
  Playback(const fs::path& folder, int camera, std::shared_ptr<MediaFeed> feed);

  [[nodiscard]] Player& player() { return player_; }
  [[nodiscard]] const std::shared_ptr<MediaFeed>& feed() const { return feed_; }
  /// At the player's position. Channels that are new in `setup` stay empty until they have been
  /// read.
  [[nodiscard]] Dashboard dashboard(const DataSetup& setup);

 private:
  void send_sound(const std::stop_token& stop);
  void read_data(const std::stop_token& stop);

  std::shared_ptr<MediaFeed> feed_;
  Player player_;
  Guarded<std::optional<DataSetup>> asked_;
  BoundedQueue<DataSetup> to_read_{1};
  Guarded<Telemetry> telemetry_;
  std::jthread sound_thread_;
  std::jthread data_thread_;
};

}  // namespace pitlink::pit
