// Where the car has been, and the laps that this makes. Not thread-safe.
#pragma once

#include <complex>

#include "pit/data/decoder.h"

namespace pitlink::pit {

/// Metres east and north.
using Point = std::complex<double>;

/// The ground around a position, taken as flat.
class Plane {
 public:
  Plane() : Plane(Position{}) {}
  explicit Plane(Position middle);

  [[nodiscard]] Point point_of(Position position) const;
  [[nodiscard]] Position position_of(Point point) const;

 private:
  Position middle_;
  double metres_north_;  ///< In a degree.
  double metres_east_;
};

struct StartLine {
  Position from;
  Position to;

  /// From LAT,LON,LAT,LON. Throws unless that is a line of 1 m to 1 km.
  [[nodiscard]] static StartLine parse(std::string_view text);
  [[nodiscard]] std::string text() const;
  bool operator==(const StartLine&) const = default;
};

struct Lap {
  int number = 0;
  Duration from{};  ///< On the video's clock.
  Duration to{};
  Duration time{};  ///< By the GPS's clock.
};

class Course {
 public:
  struct Place {
    Duration at{};
    Duration gps_time{};
    Point point;
    double metres = 0;  ///< Driven so far.
  };

  void add(const Fix& fix);
  /// Puts in front what was driven before this course began.
  void begin_with(const Course& earlier);
  void set_line(const std::optional<StartLine>& line);

  [[nodiscard]] const std::optional<StartLine>& line() const { return line_; }
  [[nodiscard]] const Plane& plane() const { return plane_; }
  [[nodiscard]] const std::vector<Place>& places() const { return places_; }
  /// The complete ones.
  [[nodiscard]] const std::vector<Lap>& laps() const { return laps_; }
  /// The lap that is under way at `at`. If it is not complete, only its number and start are set.
  [[nodiscard]] std::optional<Lap> lap_at(Duration at) const;

  /// Between the fixes, or the nearest end. There must be a fix.
  [[nodiscard]] Place place_at(Duration at) const;
  /// When, in the complete lap `other`, the car was where it is at `at` in the lap that began at
  /// `from`.
  [[nodiscard]] Duration same_place(Duration at, Duration from, const Lap& other) const;

 private:
  struct Crossing {
    Place place;
    bool leftwards = false;
    bool after_round = false;  ///< The car has been well away from the line since the one before.
  };

  void look_for_crossing(std::size_t index);
  void count_laps();

  Plane plane_;
  std::vector<Place> places_;
  std::optional<StartLine> line_;
  std::vector<Crossing> crossings_;
  bool been_away_ = true;
  std::vector<Lap> laps_;
  std::optional<Duration> last_start_;
};

}  // namespace pitlink::pit
