// The channels that pages show beyond the layout's. It keeps the last readings undecoded, so that a
// channel that somebody chooses has a full plot at once. Not thread-safe.
#pragma once

#include "pit/data/telemetry.h"

namespace pitlink::pit {

class WatchedChannels {
 public:
  /// The log's next readings, of which the last is from `until`.
  void keep(ByteView packed, Duration until);
  /// Has `telemetry` watch these tiles' channels, until nobody has asked for them for a while. True
  /// when it has taken up new ones.
  bool ask_for(const std::vector<Tile>& tiles, Telemetry& telemetry, Time now);
  /// These come first in `asked_since`, as an engineer's should.
  void prefer(const std::vector<Tile>& tiles, Time now);
  [[nodiscard]] std::vector<std::string> asked_since(Time since) const;

 private:
  std::deque<std::pair<Duration, Bytes>> recent_;
  std::size_t recent_bytes_ = 0;
  std::map<std::string, Time> asked_at_;
  std::map<std::string, Time> preferred_at_;
  Time decoded_at_;
};

}  // namespace pitlink::pit
