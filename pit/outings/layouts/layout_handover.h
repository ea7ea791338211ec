// Whose layout counts when a pit meets a car. The engineer's does. A laptop that has none for that
// car, or only the one that it took from the car, takes the car's. Any thread that may wait for the
// disk.
#pragma once

#include "pit/live/store/layout_exchange.h"
#include "pit/outings/layouts/layout_store.h"

namespace pitlink::pit {

[[nodiscard]] LayoutOffer layout_offer_for(LayoutStore& layouts, const std::string& car);

/// Saves review's plots with the car's layout. One that was a makeshift remains one. Does not wait.
void change_charts(LayoutStore& layouts, Saver& saver, const std::string& car,
                   const Charts& charts);

/// Makes it this pit's layout for the car, unless the pit has its own. A failure is logged.
void take_layout_from_car(LayoutStore& layouts, const std::string& car, const StoredLayout& stored);

}  // namespace pitlink::pit
