// The layout that a stored run is read with. Any thread.
#pragma once

#include "pit/outings/layouts/layout_store.h"

namespace pitlink::pit {

class OutingLayout : public EditableLayout {
 public:
  struct Plan {
    Layout given;  ///< By the command line, for this run of the program alone.
    /// Of the pit's own layout, only the lines count.
    bool only_lines = false;
  };

  OutingLayout(std::string car, Plan plan, LayoutStore& store);

  /// Takes up what has changed on the disk, or in the pit's own layout.
  void refresh();
  [[nodiscard]] std::string why_unsaved() const override;

 private:
  void save(const Layout& before, const Layout& after) override;

  std::string car_;
  bool only_lines_;
  LayoutStore& store_;
  Guarded<Layout> given_;
  Guarded<int> followed_version_;
};

}  // namespace pitlink::pit
