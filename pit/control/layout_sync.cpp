#include "pit/control/layout_sync.h"

#include "pit/outings/layouts/layout_handover.h"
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
  int given = 0;
  std::shared_ptr<const StoredLayout> cars;
  with_car_(chosen, [&](Pit& pit) {
    car = pit.car_name();
    given = pit.layout_version();
    cars = pit.cars_layout();
  });
  if (car.empty()) return;
  if (chosen) layouts_.choose_car(car);
  if (cars && note_change(taken_[car], cars->id)) take_layout_from_car(layouts_, car, *cars);
  const auto layout = layouts_.of(car);
  const int version = layout->version();
  if (version == given) return;
  const auto setup = layout->setup();
  const auto offer = layout_offer_for(layouts_, car);
  with_car_(chosen, [&](Pit& pit) {
    if (pit.car_name() == car) pit.set_layout(version, setup, offer);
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
