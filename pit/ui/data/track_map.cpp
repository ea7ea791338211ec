#include "pit/ui/data/track_map.h"

#include <QMouseEvent>

#include "pit/ui/data/track_painter.h"
#include "pit/ui/style.h"

namespace pitlink::pit {

TrackMap::TrackMap(std::function<void(StartLine)> on_line) : on_line_(std::move(on_line)) {
  setFixedHeight(126);
  setAttribute(Qt::WA_OpaquePaintEvent);
  setCursor(Qt::CrossCursor);
  setToolTip("Drag across the track to set the start line");
}

void TrackMap::show_track(TrackView track) {
  track_ = std::move(track);
  update();
}

void TrackMap::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.fillRect(rect(), Qt::white);
  painter.setFont(font_of(12, false));
  painter.setPen(colour_of(Tone::kQuiet));
  if (track_.path.empty()) return painter.drawText(rect(), Qt::AlignCenter, "No GPS position yet");
  if (!dragged_) fit_ = fit_track(track_, rect().adjusted(10, 10, -10, -24));
  paint_legend(painter);
  paint_track(painter, track_, fit_, 3);
  painter.setPen(QPen(colour_of(Tone::kAccent), 3));
  if (dragged_) painter.drawLine(*dragged_);
}

void TrackMap::paint_legend(QPainter& painter) const {
  auto row = rect().adjusted(6, 0, -6, -2);
  if (!track_.line)
    return painter.drawText(row, Qt::AlignBottom, "Drag across the track for a start line");
  for (const auto& [quality, name] : {std::pair{LinkQuality::kGood, "good"},
                                      {LinkQuality::kWeak, "weak"},
                                      {LinkQuality::kNone, "no link"}}) {
    painter.fillRect(row.left(), row.bottom() - 8, 9, 4, colour_of(quality));
    painter.drawText(row.adjusted(12, 0, 0, 0), Qt::AlignBottom, name);
    row.setLeft(row.left() + 20 + painter.fontMetrics().horizontalAdvance(name));
  }
}

void TrackMap::mousePressEvent(QMouseEvent* event) {
  if (!track_.path.empty() && event->button() == Qt::LeftButton)
    dragged_ = QLine(event->pos(), event->pos());
}

void TrackMap::mouseMoveEvent(QMouseEvent* event) {
  if (dragged_) dragged_->setP2(event->pos());
  update();
}

void TrackMap::mouseReleaseEvent(QMouseEvent* /*event*/) {
  const auto dragged = std::exchange(dragged_, std::nullopt);
  if (!dragged || QLineF(*dragged).length() < 8) return;
  const auto metres = fit_.inverted().map(QLineF(*dragged));
  if (metres.length() < 2 || metres.length() > 900) return;
  on_line_({track_.plane.position_of({metres.x1(), metres.y1()}),
            track_.plane.position_of({metres.x2(), metres.y2()})});
}

}  // namespace pitlink::pit
