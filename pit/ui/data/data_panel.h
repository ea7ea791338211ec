// Beside the picture: lap times, the map, and the layout's numbers and plots.
#pragma once

#include <QWidget>

#include "pit/control/layout_store.h"
#include "pit/data/dashboard.h"

class QLabel;

namespace pitlink::pit {

class GaugeBoard;
class TrackMap;

class DataPanel : public QWidget {
 public:
  explicit DataPanel(LayoutStore& layouts);

  /// `note` says what is amiss, if anything is.
  void show_dashboard(Dashboard board, const QString& note);
  void choose_signals();

 private:
  LayoutStore& layouts_;
  QWidget* lap_box_;
  QLabel* lap_heading_;
  std::array<QLabel*, 4> lap_figures_{};
  TrackMap* map_;
  GaugeBoard* gauges_;
  QLabel* note_;
};

}  // namespace pitlink::pit
