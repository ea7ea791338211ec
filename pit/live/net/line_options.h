// How the pit is to reach a car, and what it says of itself there.
#pragma once

#include <string>
#include <vector>

#include "common/net/address.h"
#include "common/sys/machine.h"

namespace pitlink::pit {

struct LineOptions {
  std::vector<Address> also;       ///< More ways to the car, as are the next.
  std::vector<Address> fallbacks;  ///< Metered.
  int fallback_kbit = 1500;
  std::string name = host_name();
  std::string congestion = "auto";
  bool take_over = false;
  bool has_screen = false;  ///< That is to stay on while the car is there.
};

}  // namespace pitlink::pit
