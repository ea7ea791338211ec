// Lists the cars in range, and asks for an address and, the first time, the pairing code.
#pragma once

#include "pit/control/pairing.h"

class QWidget;

namespace pitlink::pit {

/// A new key has worked, and is saved, before it returns. Empty when cancelled.
[[nodiscard]] std::optional<ChosenCar> ask_for_car(QWidget* parent, const Options& options,
                                                   const std::optional<Address>& last,
                                                   bool offer_second);

}  // namespace pitlink::pit
