// The track's map, on which the lines are dragged, and a click seeks.
#pragma once

#include <QTransform>
#include <QWidget>

#include "pit/outings/analysis/chart_data.h"
#include "pit/ui/data/shown_layout.h"

namespace pitlink::pit {

class TrackMap : public QWidget {
 public:
  enum class Line : unsigned char { kStart, kFinish, kSector };
  /// The path, coloured by a channel instead of the link.
  struct Colouring {
    MapStretch stretch;
    std::string unit;
  };

  /// The layout must outlive it. `on_click` is told the place of a click that is no drag.
  explicit TrackMap(const ShownLayout& layout, std::function<void(Point)> on_click = nullptr);

  void show_track(TrackView track);
  void set_colouring(std::optional<Colouring> colouring);
  /// Which line the next drag draws.
  void draw_next(Line line) { next_line_ = line; }
  [[nodiscard]] const TrackView& track() const { return track_; }

 protected:
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;

 private:
  void paint_colouring(QPainter& painter, double thickness) const;
  void paint_gates(QPainter& painter, double thickness) const;
  void paint_legend(QPainter& painter) const;
  void draw(const StartLine& line);

  const ShownLayout& layout_;
  std::function<void(Point)> on_click_;
  Line next_line_ = Line::kStart;
  TrackView track_;
  std::optional<Colouring> colouring_;
  QTransform fit_;
  std::optional<QLine> dragged_;
};

}  // namespace pitlink::pit
