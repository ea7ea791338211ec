// One of review's large plots: several channels over the stretch on show, with the compared lap
// behind them. Its curves are drawn once for each view, and only the cursor for each picture.
#pragma once

#include <QPixmap>
#include <QWidget>

#include "pit/outings/analysis/workbench.h"

namespace pitlink::pit {

/// Left and right of every lane, for the scales.
constexpr int kLaneMargin = 46;

class PlotLane : public QWidget {
 public:
  /// With no channels, it shows the time lost to the compared lap.
  PlotLane(Workbench& bench, std::vector<std::string> channels, std::function<void(Duration)> seek);

  /// In the upper right corner, from right to left.
  void add_tool(QWidget* tool);
  /// Call often.
  void refresh();

 protected:
  void paintEvent(QPaintEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;

 private:
  struct Entry {
    Label label;
    QString value;
    QString other;
    QString spread;
  };

  [[nodiscard]] int entry_width() const;
  [[nodiscard]] int values_width() const;
  /// With no room beside the values, a chosen range's figures get a row above the curves.
  [[nodiscard]] bool has_spread_row() const;
  [[nodiscard]] QRect area() const;
  [[nodiscard]] double share_at(double x) const;
  [[nodiscard]] Duration time_at(double x) const;
  [[nodiscard]] std::vector<Entry> legend() const;
  void draw_curves();
  void paint_legend(QPainter& painter) const;

  Workbench& bench_;
  std::vector<std::string> channels_;
  std::function<void(Duration)> seek_;
  std::vector<QWidget*> tools_;
  QPixmap curves_;
  std::tuple<int, QSize, bool> drawn_for_;
  std::pair<int, Duration> shown_for_{-1, 0};
  int dragged_to_ = 0;
  std::optional<Duration> selecting_from_;
};

/// The figures of the horizontal axis, below the lanes.
class LaneRuler : public QWidget {
 public:
  /// It takes its width from `lanes`, which a scroll bar may narrow.
  LaneRuler(const Workbench& bench, const QWidget& lanes);

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  const Workbench& bench_;
  const QWidget& lanes_;
};

}  // namespace pitlink::pit
