// Lists the cars that announce themselves, on a thread of its own. Any thread.
#pragma once

#include <map>
#include <set>

#include "common/net/address.h"
#include "common/sys/worker.h"

namespace pitlink::pit {

/// Anyone can announce anything. Only the key proves which car it is.
struct FoundCar {
  int number = 0;
  std::string name;
  Address address;
  std::string fingerprint;  ///< Of its key; empty for a car without one.

  bool operator==(const FoundCar&) const = default;
};

class Discovery {
 public:
  /// A quiet one keeps its problem out of the log.
  explicit Discovery(bool quiet = false);

  /// Each once, by number.
  [[nodiscard]] std::vector<FoundCar> cars() const;
  /// A car that is announced on several networks, once for each.
  [[nodiscard]] std::vector<FoundCar> announcements() const;
  /// Why none can be found, or empty.
  [[nodiscard]] std::string problem() const { return health_.get().detail; }

 private:
  struct Browsing;

  /// By the service's name and the interface that it was seen on.
  Guarded<std::map<std::pair<std::string, int>, FoundCar>> seen_;
  std::set<std::pair<std::string, int>> announced_;
  HealthLight health_;
  std::jthread thread_;
};

/// Avahi's client waits without end for a bus that does not answer, and is then left behind.
void end_without_hanging(std::unique_ptr<Discovery> discovery);

}  // namespace pitlink::pit
