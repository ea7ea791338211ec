// The commands of the engineer's page. Any thread.
#pragma once

#include "pit/control/controller.h"
#include "pit/live/net/discovery.h"
#include "pit/web/route.h"

namespace pitlink::pit {

class EngineerRoutes {
 public:
  explicit EngineerRoutes(Controller& controller) : controller_(controller) {}

  [[nodiscard]] std::vector<Route> routes();

 private:
  [[nodiscard]] HttpResponse obey(const ApiCall& call);
  [[nodiscard]] HttpResponse change_settings(const ApiCall& call);
  [[nodiscard]] HttpResponse speak(const ApiCall& call);
  [[nodiscard]] HttpResponse list_cars();
  [[nodiscard]] HttpResponse pair(const ApiCall& call);

  Controller& controller_;
  Guarded<std::unique_ptr<Discovery>> discovery_;  ///< From the first look on.
  std::mutex pairing_;
};

}  // namespace pitlink::pit
