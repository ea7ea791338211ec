// The channels that pages show beyond the layout's. It keeps the last readings undecoded, so that a
// channel that somebody chooses has a full plot at once. Not thread-safe.
#pragma once

#include "common/telemetry/channels/telemetry.h"

namespace pitlink::pit {

/// The last seconds of some channels that were not watched. Decoding those of a full bus takes some
/// tens of milliseconds, so it shares nothing that changes, and needs no lock.
class RecentHistory {
 public:
  void decode();

 private:
  friend class WatchedChannels;

  struct Chunk {
    std::int64_t number = 0;
    Duration until{};
    Bytes packed;
  };
  using Chunks = std::deque<std::shared_ptr<const Chunk>>;

  Telemetry telemetry_;
  Chunks undecoded_;
  std::int64_t next_number_ = 0;
};

class WatchedChannels {
 public:
  /// An engineer's channels come first in `asked_since`.
  enum class Asker : std::uint8_t { kWatcher, kEngineer };

  /// The log's next readings, of which the last is from `until`.
  void keep(ByteView packed, Duration until);
  /// Hands over the readings that it keeps. False, without any, if it has dropped some after
  /// `since`.
  [[nodiscard]] bool replay(Duration since, const std::function<void(const Reading&)>& take) const;
  /// Keeps these tiles' channels watched for a while. For those that are not yet, it may return a
  /// history, to be decoded and given to `take_up`. Only one is out at a time.
  [[nodiscard]] std::shared_ptr<RecentHistory> ask_for(const std::vector<Tile>& tiles, Asker asker,
                                                       const Telemetry& telemetry, Time now);
  /// Has `telemetry` watch the history's channels too. False when the car, its session or the
  /// catalogue has changed meanwhile; they are then still to be asked for.
  bool take_up(RecentHistory& history, Telemetry& telemetry, Time now);
  [[nodiscard]] std::vector<std::string> asked_since(Time since) const;

 private:
  struct Asked {
    Time at;
    Time by_engineer_at = Time::min();
  };

  RecentHistory::Chunks recent_;
  std::size_t recent_bytes_ = 0;
  Duration dropped_until_ = Duration::min();
  std::int64_t next_number_ = 0;
  std::map<std::string, Asked> asked_;
  std::weak_ptr<RecentHistory> decoding_;
  Time decoded_at_;
};

}  // namespace pitlink::pit
