// Review's large plots, one above the other on one axis, with their tools.
#pragma once

#include <QWidget>

#include "pit/outings/analysis/workbench.h"
#include "pit/ui/data/shown_layout.h"

class QBoxLayout;
class QLabel;
class QMenu;
class QPushButton;

namespace pitlink::pit {

class LaneRuler;
class PlotLane;

class PlotPanel : public QWidget {
 public:
  /// The bench and the layout must outlive it. `compare` goes among its tools.
  PlotPanel(Workbench& bench, const ShownLayout& layout, std::function<void(Duration)> seek,
            QWidget* compare);

  /// Call often.
  void refresh();
  /// False for a key that means nothing here.
  bool press(int key);

 protected:
  /// A zoom or a pan shows at once in every lane, and not only at the next refresh.
  bool eventFilter(QObject* target, QEvent* event) override;

 private:
  using Plots = std::vector<std::vector<std::string>>;

  [[nodiscard]] QLayout* make_tools(QWidget* compare);
  void make_lanes();
  void add_lane_tools(PlotLane& lane, std::size_t plot);
  void fill_lane_menu(QMenu& menu, std::size_t plot);
  /// To a new plot, for one past the last.
  void add_channels(std::size_t plot);
  void change_plots(const std::function<void(Plots&)>& edit);

  Workbench& bench_;
  const ShownLayout& layout_;
  std::function<void(Duration)> seek_;
  QWidget* stack_;
  LaneRuler* ruler_;
  PlotLane* time_lost_;
  std::vector<PlotLane*> lanes_;
  Plots plots_;
  int shown_version_ = -1;
  QPushButton* lap_;
  QPushButton* distance_;
  QLabel* note_;
};

}  // namespace pitlink::pit
