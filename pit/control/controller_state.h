// All that the controller publishes, at one moment. Front ends draw this, and nothing else.
#pragma once

#include "pit/control/pit_state.h"
#include "pit/control/preferences.h"
#include "pit/control/speak_floor.h"

namespace pitlink::pit {

struct ControllerState {
  std::optional<PitState> chosen;  ///< Empty while there is no car to talk to.
  std::optional<PitState> other;
  std::optional<Address> car;  ///< The one that is followed, or else the last that was asked for.
  Settings settings;
  PitSound sound;
  std::optional<Talker> talker;
  std::optional<Duration> replay_at;  ///< In the outing's time, while a replay runs.

  /// Start then takes a picture each time, and there is no Stop.
  [[nodiscard]] bool takes_one_picture() const {
    return settings.mode == Mode::kSnapshot && settings.interval_s == 0;
  }
  [[nodiscard]] const PitState* chosen_or_null() const { return chosen ? &*chosen : nullptr; }
  [[nodiscard]] const PitState* other_or_null() const { return other ? &*other : nullptr; }
};

}  // namespace pitlink::pit
