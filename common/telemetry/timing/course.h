// Where the car has been, and the laps that this makes. Not thread-safe, even to read.
#pragma once

#include "common/telemetry/timing/lap_timer.h"

namespace pitlink {

class Course {
 public:
  using Place = pitlink::Place;

  void add(const Fix& fix);
  /// Puts in front what was driven before this course began.
  void begin_with(const Course& earlier);
  /// Where these gates are far from the car, or there are none, those of a track near it count.
  void set_gates(Gates gates, Tracks tracks = nullptr);
  void set_line(const std::optional<StartLine>& line) { set_gates({.start = line}); }

  /// Those that count.
  [[nodiscard]] const Gates& gates() const { return gates_; }
  [[nodiscard]] const std::optional<StartLine>& line() const { return gates_.start; }
  [[nodiscard]] const Plane& plane() const { return path_.plane(); }
  [[nodiscard]] const Path& path() const { return path_; }
  [[nodiscard]] const std::vector<Place>& places() const { return path_.places(); }
  [[nodiscard]] const Timing& timing() const;
  /// The complete ones, sure or not.
  [[nodiscard]] const std::vector<Lap>& laps() const { return timing().laps; }
  /// The lap that is under way at `at`. If it is not complete, only its number and start are set.
  [[nodiscard]] std::optional<Lap> lap_at(Duration at) const;
  /// `Duration::min()` when no lap has begun by then.
  [[nodiscard]] Duration last_start_until(Duration at) const;

  /// Between the fixes, or the nearest end. There must be a fix.
  [[nodiscard]] Place place_at(Duration at) const { return path_.at_time(at); }
  /// When, in the complete lap `other`, the car was where it is at `at` in the lap that began at
  /// `from`. That lap may be one of another course.
  [[nodiscard]] Duration same_place(Duration at, Duration from, const Lap& other,
                                    const Course* its_course = nullptr) const;

  /// How much longer than that lap this one has taken to there. Empty where a jump of the position
  /// in either would pass for time.
  [[nodiscard]] std::optional<Duration> time_lost(Duration at, Duration from, const Lap& other,
                                                  const Course& its_course) const;

 private:
  [[nodiscard]] bool is_near_jump(Duration at) const;
  [[nodiscard]] Gates gates_for_here() const;
  void lay_gates();
  void follow_path();

  Path path_;
  Gates wanted_;
  Tracks tracks_;
  Gates gates_;
  std::optional<LaidGates> laid_;
  std::size_t followed_ = 0;  ///< Places that the gates have seen.
  int restarts_ = 0;
  mutable std::optional<Timing> timing_;  ///< Worked out when it is asked for.
};

}  // namespace pitlink
