// One level of a tile's limits, at the resolution of one of its channels. Any thread.
#pragma once

#include "common/telemetry/channels/layout.h"

namespace pitlink {

enum class Level : std::uint8_t { kWarning, kAlarm };

class Threshold {
 public:
  Threshold(const Tile& tile, Level level, const Signal& signal);

  [[nodiscard]] bool is_set() const { return low_ || high_ || !states_.empty() || bits_ != 0; }
  /// How far past it the value is. Empty when it is not.
  [[nodiscard]] std::optional<double> excess(double value) const;
  /// What an excess is measured against, to rank it among other channels'.
  [[nodiscard]] double scale() const;
  /// The tile's states that this channel cannot have.
  [[nodiscard]] const std::vector<std::string>& unknown_states() const { return unknown_states_; }

 private:
  [[nodiscard]] bool add_state(const std::string& state, const Signal& signal);

  std::optional<double> low_;
  std::optional<double> high_;
  std::vector<double> states_;
  std::uint64_t bits_ = 0;
  std::vector<std::string> unknown_states_;
};

}  // namespace pitlink
