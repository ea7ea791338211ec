// Gives each followed car its own layout or takes the car's, and saves their best laps with the
// track. For one thread, which may wait for the disk.
#pragma once

#include "pit/control/pit.h"
#include "pit/outings/layouts/layout_store.h"

namespace pitlink::pit {

class LayoutSync {
 public:
  /// Calls its argument with the chosen car or the other, if there is one, and keeps it alive
  /// meanwhile.
  using WithCar = std::function<void(bool chosen, const std::function<void(Pit&)>&)>;

  LayoutSync(LayoutStore& layouts, WithCar with_car)
      : layouts_(layouts), with_car_(std::move(with_car)) {}

  /// Call often.
  void tend(Time now);

 private:
  void give_layout(bool chosen);
  void save_best_lap(bool chosen);

  LayoutStore& layouts_;
  WithCar with_car_;
  Time looked_at_;
  std::map<std::string, ContentId> taken_;  ///< The last from each car.
  /// So that a track which the engineer has just forgotten does not come straight back.
  std::map<std::string, std::pair<Gates, Duration>> offered_;
};

}  // namespace pitlink::pit
