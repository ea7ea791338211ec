// Gives each followed car its own layout, and saves their best laps with the track. For the
// controller's thread.
#pragma once

#include "pit/control/followed_cars.h"
#include "pit/control/layout_store.h"

namespace pitlink::pit {

class LayoutSync {
 public:
  /// Call often.
  void tend(LayoutStore& layouts, const FollowedCars& cars);

 private:
  struct Given {
    const Pit* pit = nullptr;
    std::string car;
    int version = 0;

    bool operator==(const Given&) const = default;
  };

  void save_best_lap(LayoutStore& layouts, Pit& pit);

  std::array<Given, 2> given_;
  Time looked_at_;
  /// So that a track which the engineer has just forgotten does not come straight back.
  std::map<std::string, std::pair<Gates, Duration>> offered_;
  std::jthread saver_;
};

}  // namespace pitlink::pit
