// Lap times, a small map, and the layout's numbers, bars and plots.
#pragma once

#include <QWidget>

#include "common/telemetry/channels/dashboard.h"
#include "pit/ui/data/shown_layout.h"

class QLabel;
class QPushButton;

namespace pitlink::pit {

class GaugeBoard;
class TrackMap;

class DataPanel : public QWidget {
 public:
  /// The layout must outlive it, and may come to be another car's.
  explicit DataPanel(const ShownLayout& layout);

  /// `note` says what is amiss, if anything is.
  void show_dashboard(Dashboard board, const std::string& note);
  /// Beside a large map, the small one gives up its room.
  void set_with_map(bool with_map) { with_map_ = with_map; }
  void choose_signals();

 private:
  void show_laps(const Dashboard& board);
  void lay_out_laps(bool in_a_row);

  const ShownLayout& layout_;
  bool with_map_ = true;
  std::optional<bool> laps_in_a_row_;
  QWidget* lap_box_;
  QLabel* lap_heading_;
  std::array<QLabel*, 4> lap_figures_{};
  TrackMap* map_;
  GaugeBoard* gauges_;
  QLabel* note_;
  QPushButton* undo_;
};

}  // namespace pitlink::pit
