// Where the car has been, as far as its receiver can be believed. Not thread-safe.
//
// Each fix is held against where the car's last speed and heading would have put it. One that no
// tyre could reach is held back. If the fixes then return to the path, those held were strays, and
// are dropped. If they stay away, the receiver has changed its mind: they are taken, and the step
// is noted as a flaw, like a gap or a jump of the clock. The lap timer judges what each flaw means.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/telemetry/timing/fix.h"
#include "common/telemetry/timing/plane.h"

namespace pitlink {

struct Place {
  Duration at{};
  Duration gps_time{};
  Point point;
  double metres = 0;  ///< Driven so far.
};

/// `share` of the way from one to the other.
[[nodiscard]] Place between(const Place& one, const Place& other, double share);

class Path {
 public:
  /// Something wrong with the step that leads to a place.
  struct Flaw {
    enum class Kind : std::uint8_t { kGap, kJump, kClock };

    Kind kind{};
    std::size_t place = 0;
    double metres = 0;  ///< Of a jump.
  };

  void add(const Fix& fix);

  [[nodiscard]] const Plane& plane() const { return plane_; }
  [[nodiscard]] const std::vector<Place>& places() const { return places_; }
  [[nodiscard]] const std::vector<Flaw>& flaws() const { return flaws_; }
  /// Fixes that were dropped as off the path.
  [[nodiscard]] int strays() const { return strays_; }
  /// Rises when the places so far are thrown away, because the first fixes were far off.
  [[nodiscard]] int restarts() const { return restarts_; }
  /// How far fixes usually lie from where they were expected.
  [[nodiscard]] double noise_metres() const { return noise_metres_; }
  /// In metres a second.
  [[nodiscard]] double top_speed() const { return top_speed_; }

  /// Each between the fixes, or the nearest end. There must be a fix.
  [[nodiscard]] Place at_time(Duration at) const;
  [[nodiscard]] Place at_metres(double metres) const;
  /// How far a point is from this stretch of the path.
  [[nodiscard]] double metres_off(Point point, double from_metres, double to_metres) const;
  /// Over the step that leads to a place, in metres a second. 0 where there is no such step.
  [[nodiscard]] Point velocity_into(std::size_t place) const;

 private:
  struct Heard {
    Fix fix;  ///< With a clock that runs evenly.
    bool clock_jumped = false;
  };

  [[nodiscard]] std::optional<Heard> with_even_clock(Fix fix);
  [[nodiscard]] bool is_repeat(const Fix& fix) const;
  [[nodiscard]] double tolerance(double seconds, double seconds_before) const;
  [[nodiscard]] bool follows_held(const Fix& fix, double miss_metres) const;
  void give_in();
  void accept(const Heard& heard);
  void note_stall();

  Plane plane_;
  std::vector<Place> places_;
  std::vector<Flaw> flaws_;
  std::vector<Heard> held_;
  std::optional<Fix> last_heard_;
  Duration clock_offset_{};
  bool clock_jumped_ = false;
  Point velocity_;  ///< The last that can be believed.
  double step_seconds_ = 0;
  double noise_metres_ = 0;
  double top_speed_ = 0;
  int strays_ = 0;
  int restarts_ = 0;
};

}  // namespace pitlink
