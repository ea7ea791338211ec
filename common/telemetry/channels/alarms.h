// Sorts breaches of limits into the alarms that are on now and the outing's history.
//
// After an outage, and when the pit first connects, the log catches up from far behind. So it is a
// sample's own time that decides whether it raises an alarm, not the time of its arrival. The
// history is written from the log alone, which brings each sample once and in order.
// All times are the outing's. Not thread-safe.
#pragma once

#include "common/telemetry/channels/telemetry.h"

namespace pitlink {

/// A stretch of time in which a channel was past a limit.
struct PastAlarm {
  std::string channel;
  std::string value;  ///< The worst, in words.
  Duration at{};
  Duration length{};
  bool missed = false;  ///< It came too late to be raised, and the engineer has not hushed since.

  bool operator==(const PastAlarm&) const = default;
};

class Alarms {
 public:
  /// Whether the newest value of a tile's channel is still past its limit.
  using IsStillPast = std::function<bool(const std::string& channel)>;

  /// It passes over the breaches of the other level.
  explicit Alarms(Level level) : level_(level) {}
  Alarms() = default;

  /// `now` is empty while the car's clock is unknown.
  void add(const Breach& breach, Arrival arrival, std::optional<Duration> now);
  /// Ends the alarms that are over. Returns the stretches that the log has shown to be complete.
  [[nodiscard]] std::vector<PastAlarm> advance(Duration now, Duration log_complete_to);
  /// Call before `advance`. Keeps on the alarms of slow channels, and those that were on when the
  /// link went.
  void hold(const IsStillPast& is_still_past, bool link_is_down);
  /// The alarms that are on stay quiet until they have ended. The missed ones count as seen, and
  /// those that the link left behind end.
  void hush();

  /// Each channel that has been past a limit in the last seconds, with that value in words.
  [[nodiscard]] std::map<std::string, std::string> present() const;
  /// Their channels, the one that is furthest past its limit for that limit's size first.
  [[nodiscard]] std::vector<std::string> worst_first() const;
  [[nodiscard]] bool sounding() const;
  /// The latest hundred, oldest first.
  [[nodiscard]] const std::vector<PastAlarm>& history() const { return history_; }

 private:
  struct Raised {
    std::string value;
    std::string member;  ///< The channel whose value that is, and when it had it.
    Duration member_at{};
    double excess = 0;
    double severity = 0;       ///< The greatest since it went off, so that the order is steady.
    bool value_shown = false;  ///< Until then, only a worse value replaces it.
    Duration first_sample{};
    Duration last_sample{};
    Duration raised_at{};
    bool on = false;
    bool hushed = false;
    bool held = false;
    bool cut_off = false;  ///< The link went while it was on.
  };
  struct Stretch {
    PastAlarm alarm;
    double excess = 0;
  };

  void raise(const Breach& breach, Duration now);
  void extend_stretch(const Breach& breach);

  Level level_ = Level::kAlarm;
  std::map<std::string, Raised> raised_;  ///< The last of each channel, whether on or not.
  std::map<std::string, Stretch> open_;
  std::vector<PastAlarm> complete_;
  std::vector<PastAlarm> history_;
};

}  // namespace pitlink
