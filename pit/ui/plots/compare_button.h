// Chooses the lap to compare with: one of this outing, or of any other in the list.
#pragma once

#include <QToolButton>

#include "pit/outings/analysis/outing_facts.h"
#include "pit/outings/analysis/outing_rows.h"
#include "pit/outings/analysis/workbench.h"

namespace pitlink::pit {

class CompareButton : public QToolButton {
 public:
  using Outings = std::function<std::vector<std::pair<OutingRow, OutingFacts>>()>;

  CompareButton(Workbench& bench, Outings outings);

  /// This outing's laps in turn, and then none.
  void compare_next();
  /// Call often.
  void refresh();
  /// "Lap 3", with the driver or the outing if that is another.
  [[nodiscard]] std::string rival_title() const;

 private:
  void fill();
  void add_laps(QMenu& menu, const Workbench::Rival& outing, const std::vector<Lap>& laps);
  void compare_with(Workbench::Rival outing, const Lap& lap);

  Workbench& bench_;
  Outings outings_;
};

}  // namespace pitlink::pit
