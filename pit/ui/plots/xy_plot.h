// One channel against another, over the range or the stretch on show: the g-g diagram.
#pragma once

#include <QWidget>

#include "pit/outings/analysis/chart_data.h"
#include "pit/outings/analysis/workbench.h"

namespace pitlink::pit {

class XyPlot : public QWidget {
 public:
  explicit XyPlot(const Workbench& bench) : bench_(bench) {}

  /// Call often while it shows.
  void refresh();

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  void take_samples(const Telemetry& telemetry);
  void paint_grid(QPainter& painter, const QRectF& area, const QRectF& values) const;

  const Workbench& bench_;
  int version_ = -1;
  bool same_unit_ = false;
  bool chosen_ = false;
  Scatter scatter_;
  Scatter other_scatter_;
  std::optional<QPointF> at_cursor_;
};

}  // namespace pitlink::pit
