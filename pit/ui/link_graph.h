// Capacity, bitrate and picture age over the last minutes, with outages shaded.
#pragma once

#include <QWidget>

#include "pit/control/pit_state.h"

class QCustomPlot;

namespace pitlink::pit {

class LinkGraph : public QWidget {
 public:
  LinkGraph();

  /// Call often; it plots the worst age since its last point.
  void add(const PitState& state);

 protected:
  void changeEvent(QEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;

 private:
  void take_colours();

  QCustomPlot* plot_;
  Time began_ = now();
  Time plotted_at_;
  Duration worst_age_{};
  bool was_down_ = false;
};

}  // namespace pitlink::pit
