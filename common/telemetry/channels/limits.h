// Holds samples against the tiles' limits, with their waits and conditions. Not thread-safe.
#pragma once

#include "common/telemetry/channels/threshold.h"
#include "common/telemetry/math/computed_channels.h"
#include "common/telemetry/signals/trace.h"

namespace pitlink {

/// A sample that is past one of its channel's limits.
struct Breach {
  const Signal& signal;
  Duration at{};
  double value = 0;
  double excess = 0;  ///< How far past.
  double scale = 1;   ///< What an excess is measured against, to rank it among other channels'.
  std::string_view group;  ///< The tile's pattern, if the channel is one of many under one limit.
  Level level = Level::kAlarm;
};

/// The channel of that name, or all that a pattern gathers.
[[nodiscard]] std::vector<const Signal*> signals_for(const Catalogue& catalogue,
                                                     const std::string& channel);
/// Why the tile's alarm could never go off, or never end. Empty when all is well.
[[nodiscard]] std::string objection_to(const Tile& tile, const Catalogue& catalogue);

class Limits {
 public:
  using OnBreach = std::function<void(const Breach&)>;
  struct Sample {
    const Signal* signal = nullptr;
    Duration at{};
    double value = 0;
  };

  /// Goes on with its waits if the limits are the same.
  void configure(const std::vector<Tile>& tiles, std::shared_ptr<const Catalogue> catalogue);
  /// Takes one frame's samples together, so that a condition in the same frame is up to date.
  void check(std::span<const Sample> frame, Arrival arrival, const OnBreach& on_breach);
  void forget_before(Duration at);

  /// Whether a condition needs this channel.
  [[nodiscard]] bool reads(const Signal& signal) const {
    return conditions_ && conditions_->reads(signal);
  }
  /// Whether that level of the tile was on for this channel, whose value at `at` was `value`.
  [[nodiscard]] bool is_on(const Tile& tile, Level level, const Signal& signal, double value,
                           Duration at) const;

 private:
  struct Truth {
    bool holds = false;
    std::optional<Duration> known_until;
  };
  struct Progress {
    std::optional<Duration> past_since;
    std::optional<Duration> last_at;
    Pace pace;
    bool on = false;
  };
  struct Rule {
    std::size_t tile = 0;
    Level level{};
    Threshold threshold;
    const Signal* condition = nullptr;
    std::array<Progress, 2> progress;  ///< By `Arrival`, as are the others.
    Trace changes;                     ///< 1 from when the alarm goes off, 0 from when it ends.
  };

  void check(Rule& rule, const Sample& sample, Arrival arrival, const OnBreach& on_breach);

  std::shared_ptr<const Catalogue> catalogue_;
  std::vector<Tile> tiles_;  ///< Those with a limit.
  std::unordered_map<const Signal*, std::vector<Rule>> rules_;
  std::shared_ptr<const MathProgram> conditions_;
  std::vector<ComputedChannels> computed_;
  std::array<std::unordered_map<const Signal*, Truth>, 2> truths_;
};

}  // namespace pitlink
