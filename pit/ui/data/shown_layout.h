// A car's layout or an outing's, as the panels that show and edit it are handed it.
#pragma once

#include "pit/outings/layouts/layout_store.h"

class QWidget;

namespace pitlink::pit {

struct ShownLayout {
  LayoutStore* store = nullptr;  ///< For the saved tracks.
  /// That of the car or the outing on show, whichever that is at the moment.
  std::function<std::shared_ptr<EditableLayout>()> get;
  /// Its name. Empty while there is none.
  std::function<std::string()> owner;
  /// What is on its bus.
  std::function<Traffic()> traffic;
  // Only in review. Each asks first, over the widget that it is given.
  std::function<void(QWidget*)> correct_others;
  std::function<void(QWidget*)> restore;

  [[nodiscard]] DataSetup setup() const { return get()->setup(); }
  /// Throws as `EditableLayout::change` does.
  void change(const EditableLayout::Edit& edit) const { get()->change(edit); }
  void set_gates(const Gates& gates) const {
    change([&](Layout& layout) { layout.set_gates(gates); });
  }
};

}  // namespace pitlink::pit
