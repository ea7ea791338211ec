// Makes laps, or runs, of the crossings of the lines, and says which of them cannot be trusted.
// It looks at the whole outing afresh each time, since later laps show what earlier ones were.
// For one thread.
#pragma once

#include "common/telemetry/timing/gate.h"
#include "common/telemetry/timing/lap.h"

namespace pitlink {

struct LaidGates {
  Gate start;
  std::optional<Gate> finish;
  std::vector<Gate> sectors;
};

class LapTimer {
 public:
  LapTimer(const Path& path, const LaidGates& gates) : path_(path), gates_(gates) {}

  [[nodiscard]] Timing time();

 private:
  // Crossings further apart along a line than this are not on the same piece of track.
  static constexpr double kTrackWidthMetres = 10;

  // From the start line round to itself, in lap_timer_laps.cpp.
  void time_laps();
  void time_laps_the_other_way(std::span<const Crossing> crossings, const Crossing& usual);
  [[nodiscard]] double area_within(const Lap& lap) const;
  [[nodiscard]] const Crossing& usual_crossing() const;
  [[nodiscard]] std::vector<Crossing> crossings_that_count(const Crossing& usual);
  [[nodiscard]] bool is_same_lap_twice(const Place& first, const Place& second,
                                       const Place& third) const;
  [[nodiscard]] std::string doubt_from_misses(const Crossing& from, const Crossing& to) const;
  void advise_on_lost_laps(const Crossing& usual);
  [[nodiscard]] Lap::Turn turn_of(const Crossing& from, const Crossing& to) const;

  // From the start line to the finish, in lap_timer_runs.cpp.
  void time_runs();
  [[nodiscard]] std::string doubt_about_start(std::span<const Crossing> starts,
                                              const Crossing& finish) const;
  [[nodiscard]] std::string doubt_about_finish(std::span<const Crossing> finishes) const;

  [[nodiscard]] std::optional<Duration> time_from_rest(const Crossing& start, double metres) const;

  Lap& add_lap(const Crossing& from, const Crossing& to, const Gate& end);
  [[nodiscard]] std::string doubt_from_flaws(const Crossing& from, const Crossing& to) const;
  [[nodiscard]] bool is_back_on_its_path(const Crossing& from, const Crossing& to) const;
  [[nodiscard]] std::vector<Duration> sectors_of(const Crossing& from, const Crossing& to) const;
  void doubt_odd_lengths();
  void advise_on_uncrossed(const Gate& gate);

  const Path& path_;
  const LaidGates& gates_;
  Timing timing_;
};

/// Those after `from` and before `to`.
[[nodiscard]] std::span<const Crossing> crossings_within(std::span<const Crossing> crossings,
                                                         Duration from, Duration to);

}  // namespace pitlink
