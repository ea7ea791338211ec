// Laps and runs, and what can be said of them together. Any thread.
#pragma once

#include <optional>
#include <string>

#include "proto/units.h"

namespace pitlink {

struct Lap {
  /// Which way the car went round a skidpad's circle.
  enum class Turn : std::uint8_t { kNone, kRight, kLeft };

  int number = 0;
  Duration from{};  ///< On the video's clock.
  Duration to{};
  Duration time{};                ///< By the GPS's clock.
  std::string doubt;              ///< Why the time cannot be trusted. Empty when it can.
  std::vector<Duration> sectors;  ///< None unless each of their lines was crossed beyond doubt.
  double metres = 0;
  Turn turn = Turn::kNone;
  /// Of a run with a standing start: the time for its length, from the car's first movement.
  std::optional<Duration> from_rest;
  std::string_view
      direction;  ///< "clockwise" or "anticlockwise", where an outing has laps both ways.

  /// Its turn on a skidpad, or its direction. Mostly empty.
  [[nodiscard]] std::string_view way() const;
  [[nodiscard]] bool sure() const { return doubt.empty(); }
  bool operator==(const Lap&) const = default;
};

struct Timing {
  std::vector<Lap> laps;
  std::optional<Duration> last_start;  ///< Of the lap that is under way.
  /// What the lines or the receiver do wrong, and what to change.
  std::vector<std::string> advice;
};

/// Of the laps that are sure.
struct LapSummary {
  /// The second lap on each circle counts, as in the rules.
  struct Skidpad {
    Duration right{};
    Duration left{};

    [[nodiscard]] Duration mean() const { return (right + left) / 2; }
  };

  const Lap* best = nullptr;
  std::vector<Duration> best_sectors;
  std::optional<Duration> ideal;   ///< Their sum.
  std::optional<Skidpad> skidpad;  ///< The best run.
};

[[nodiscard]] LapSummary summarise(std::span<const Lap> laps);
}  // namespace pitlink
