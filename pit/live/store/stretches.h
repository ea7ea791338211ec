// A set of moments in an outing, kept as stretches of time that are in order and apart.
#pragma once

#include "proto/units.h"

namespace pitlink::pit {

struct Stretch {
  Duration from{};
  Duration to{};

  [[nodiscard]] Duration length() const { return to - from; }
  bool operator==(const Stretch&) const = default;
};

class Stretches {
 public:
  Stretches() = default;
  explicit Stretches(Stretch only) { add(only); }

  /// It is joined to those that are no further off than `reach`.
  void add(Stretch stretch, Duration reach = {});
  void add(const Stretches& others, Duration reach = {});
  /// Leaves out what would be no longer than `shortest`.
  [[nodiscard]] Stretches without(const Stretches& others, Duration shortest = {}) const;

  [[nodiscard]] const std::vector<Stretch>& all() const { return all_; }
  [[nodiscard]] Duration total() const;

 private:
  std::vector<Stretch> all_;
};

}  // namespace pitlink::pit
