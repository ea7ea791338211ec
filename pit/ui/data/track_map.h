// The track's map, on which the start line is dragged.
#pragma once

#include <QTransform>
#include <QWidget>
#include <functional>

#include "pit/data/dashboard.h"

namespace pitlink::pit {

class TrackMap : public QWidget {
 public:
  explicit TrackMap(std::function<void(StartLine)> on_line);

  void show_track(TrackView track);

 protected:
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;

 private:
  void paint_legend(QPainter& painter) const;

  std::function<void(StartLine)> on_line_;
  TrackView track_;
  QTransform fit_;
  std::optional<QLine> dragged_;
};

}  // namespace pitlink::pit
