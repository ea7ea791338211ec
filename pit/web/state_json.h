// The controller's state and the dashboard, as the page draws them. All words are chosen here or
// before, so the page and the window say the same.
#pragma once

#include "pit/control/controller_state.h"
#include "proto/json.h"

namespace pitlink::pit {

[[nodiscard]] Json state_json(const ControllerState& state);
/// What only the engineer's page needs.
[[nodiscard]] Json controls_json(const ControllerState& state);
[[nodiscard]] Json verdict_json(const Verdict& verdict);
/// The fields of the settings' form.
[[nodiscard]] Json setting_fields_json();

/// Without the track's path, which is long and changes slowly.
[[nodiscard]] Json dashboard_json(const Dashboard& board);
[[nodiscard]] Json track_json(const TrackView& track);

/// From `[{"channel": NAME, "plot": BOOL}, …]`, with the layout's limits added. Without a list, the
/// layout's own tiles.
[[nodiscard]] std::vector<Tile> tiles_asked_for(const std::string& list, const Layout& layout);

}  // namespace pitlink::pit
