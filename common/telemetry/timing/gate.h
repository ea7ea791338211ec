// One line on the ground, and each time that the path crosses it. Not thread-safe.
#pragma once

#include "common/telemetry/timing/path.h"
#include "common/telemetry/timing/track.h"

namespace pitlink {

struct Crossing {
  Place place;
  std::size_t step = 0;  ///< The place after it.
  bool leftwards = false;
  double offset = 0;         ///< Metres along the line, from its middle.
  bool after_round = false;  ///< The car has been well away since the crossing before.
};

class Gate {
 public:
  /// `name` is for messages: "the start line".
  Gate(const StartLine& line, const Plane& plane, std::string name);

  /// For each place in turn. True when the timing may have changed.
  bool follow(const Path& path, std::size_t place);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::vector<Crossing>& crossings() const { return crossings_; }
  /// Where the car passed just beyond an end.
  [[nodiscard]] const std::vector<Crossing>& misses() const { return misses_; }
  [[nodiscard]] double metres_from(Point point) const;
  [[nodiscard]] double metres_beyond_end(const Crossing& miss) const {
    return std::abs(miss.offset) - half_length_;
  }

  /// Why the crossing's time cannot be trusted. Empty when it can.
  [[nodiscard]] std::string doubt_about(const Crossing& crossing, const Path& path) const;
  /// Whether the car can have come to the line and gone on, in the gap before this place.
  [[nodiscard]] bool within_reach_of_gap(const Path& path, std::size_t place) const;

 private:
  /// Along the line from its middle, and to its left.
  [[nodiscard]] Point local(Point point) const { return (point - middle_) * std::conj(along_); }
  [[nodiscard]] double misfit_metres(const Crossing& crossing, const Path& path) const;

  std::string name_;
  Point middle_;
  Point along_;  ///< Of length 1.
  double half_length_ = 0;
  std::vector<Crossing> crossings_;
  std::vector<Crossing> misses_;
  bool been_away_ = true;
};

}  // namespace pitlink
