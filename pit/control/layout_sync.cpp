#include "pit/control/layout_sync.h"

#include "proto/note_change.h"

namespace pitlink::pit {

void LayoutSync::tend(Time now) {
  layouts_.take_up_saves_of_others();
  const bool look = now - looked_at_ > 500ms;
  if (look) looked_at_ = now;
  for (const bool chosen : {true, false}) {
    give_layout(chosen);
    if (look) save_best_lap(chosen);
  }
}

void LayoutSync::give_layout(bool chosen) {
  std::string car;
  with_car_(chosen, [&](Pit& pit) { car = pit.car_name(); });
  if (car.empty()) return;
  if (chosen) layouts_.choose_car(car);
  const auto layout = layouts_.of(car);
  with_car_(chosen, [&](Pit& pit) {
    if (pit.car_name() == car) pit.follow_layout(*layout);
  });
}

void LayoutSync::save_best_lap(bool chosen) {
  std::string car;
  std::optional<SavedTrack> track;
  with_car_(chosen, [&](Pit& pit) {
    car = pit.car_name();
    track = pit.sensors().with([&](const LiveSensors& sensors) {
      return track_to_save(sensors.telemetry().course(), layouts_.tracks());
    });
  });
  if (track && note_change(offered_[car], std::pair(track->gates, track->best)))
    layouts_.save_track(*track);
}

}  // namespace pitlink::pit
