// One car's layout, as the panels that show and edit it are handed it.
#pragma once

#include "pit/control/layout_store.h"

namespace pitlink::pit {

struct CarLayout {
  LayoutStore* store = nullptr;
  std::string car;  ///< Empty for the chosen one, whichever that is.
  /// What is on its bus, live or in the outing on show.
  std::function<Traffic()> traffic;

  [[nodiscard]] DataSetup setup() const { return store->setup(car); }
  /// Throws as `LayoutStore::change` does.
  void change(const LayoutStore::Edit& edit) const { store->change(edit, car); }
  void set_gates(const Gates& gates) const {
    change([&](Layout& layout) { layout.set_gates(gates); });
  }
};

}  // namespace pitlink::pit
