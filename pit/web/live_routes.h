// What every page asks about the present: the state, its own signals, the map, and the list of
// channels. Any thread.
#pragma once

#include "pit/control/controller.h"
#include "pit/web/outing_routes.h"
#include "pit/web/route.h"

namespace pitlink::pit {

class LiveRoutes {
 public:
  LiveRoutes(Controller& controller, OutingRoutes& outings)
      : controller_(controller), outings_(outings) {}

  /// `more` adds what the server itself knows to each state.
  [[nodiscard]] std::vector<Route> routes(std::function<Json()> more);

 private:
  /// Made at most so often, however many pages ask.
  struct Shared {
    Time made_at;
    Json json;
  };

  [[nodiscard]] Json state_for(const ApiCall& call);
  [[nodiscard]] Json track();
  [[nodiscard]] Json channels(const ApiCall& call);

  Controller& controller_;
  OutingRoutes& outings_;
  Guarded<Shared> state_;
  Guarded<Shared> track_;
  /// The page's threads have a low priority, and must not hold a lock that live work waits for.
  TaskThread asker_{"page values"};
};

}  // namespace pitlink::pit
