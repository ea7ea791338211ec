#include "pit/control/layout_sync.h"

#include "proto/note_change.h"

namespace pitlink::pit {

void LayoutSync::tend(LayoutStore& layouts, const FollowedCars& cars) {
  if (cars.chosen() != nullptr) layouts.choose_car(cars.chosen()->car_name());
  const bool look = now() - looked_at_ > 500ms;
  if (look) looked_at_ = now();
  const std::array pits{cars.chosen(), cars.other()};
  for (std::size_t index = 0; index < pits.size(); ++index) {
    auto* pit = pits.at(index);
    const Given due{pit, pit != nullptr ? pit->car_name() : "", layouts.version()};
    const bool changed = note_change(given_.at(index), due);
    if (pit == nullptr) continue;
    if (changed) pit->sensors().configure(layouts.setup(due.car));
    if (look) save_best_lap(layouts, *pit);
  }
}

void LayoutSync::save_best_lap(LayoutStore& layouts, Pit& pit) {
  const auto saved = layouts.setup().tracks;
  auto track = pit.sensors().with([&](const LiveSensors& sensors) {
    return track_to_save(sensors.telemetry().course(), saved);
  });
  if (!track || !note_change(offered_[pit.car_name()], std::pair(track->gates, track->best)))
    return;
  // The window waits for the controller's thread, and must not wait for the disk.
  saver_ = std::jthread([&layouts, news = std::move(*track)] { layouts.save_track(news); });
}

}  // namespace pitlink::pit
