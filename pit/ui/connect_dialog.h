// Asks for a car's address and, the first time, its pairing code.
#pragma once

#include "pit/options.h"

class QWidget;

namespace pitlink::pit {

struct ChosenCar {
  Address address;
  bool paired_anew = false;
};

/// Saves the key for the address before it returns. Empty when cancelled.
[[nodiscard]] std::optional<ChosenCar> ask_for_car(QWidget* parent, const Options& options,
                                                   const std::optional<Address>& last);

}  // namespace pitlink::pit
