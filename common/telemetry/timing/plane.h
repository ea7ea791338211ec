// The ground around a track, taken as flat. Any thread.
#pragma once

#include <complex>

#include "common/sensors/nmea.h"

namespace pitlink {

/// Metres east and north.
using Point = std::complex<double>;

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

[[nodiscard]] inline double metres_between(Position one, Position other) {
  return std::abs(Plane(one).point_of(other));
}
/// How far along the stretch the point nearest to `point` lies, from 0 to 1.
[[nodiscard]] double nearest_on(Point from, Point to, Point point);

}  // namespace pitlink
