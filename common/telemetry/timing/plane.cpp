#include "common/telemetry/timing/plane.h"

#include <numbers>

namespace pitlink {

Plane::Plane(Position middle)
    : middle_(middle),
      metres_north_(111'200),
      metres_east_(111'320 * std::max(std::cos(middle.latitude * std::numbers::pi / 180), 0.01)) {}

Point Plane::point_of(Position position) const {
  return {std::remainder(position.longitude - middle_.longitude, 360) * metres_east_,
          (position.latitude - middle_.latitude) * metres_north_};
}

Position Plane::position_of(Point point) const {
  return {middle_.latitude + point.imag() / metres_north_,
          std::remainder(middle_.longitude + point.real() / metres_east_, 360)};
}

double nearest_on(Point from, Point to, Point point) {
  return from == to ? 0 : std::clamp(((point - from) / (to - from)).real(), 0.0, 1.0);
}

}  // namespace pitlink
