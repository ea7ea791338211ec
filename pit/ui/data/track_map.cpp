#include "pit/ui/data/track_map.h"

#include <QMouseEvent>

#include "pit/ui/data/gauge_painter.h"
#include "pit/ui/data/track_painter.h"
#include "pit/ui/style.h"

namespace pitlink::pit {
namespace {

// Less than this is a click that slipped.
constexpr int kShortestDragPixels = 8;

/// From blue through green and amber to red.
QColor heat_of(double share) {
  return QColor::fromHsvF(0.64 * (1 - share), 0.9, is_dark() ? 1.0 : 0.86);
}

QPointF on_map(const QTransform& fit, Point point) {
  return fit.map(QPointF(point.real(), point.imag()));
}

}  // namespace

TrackMap::TrackMap(const ShownLayout& layout, std::function<void(Point)> on_click)
    : layout_(layout), on_click_(std::move(on_click)) {
  setAttribute(Qt::WA_OpaquePaintEvent);
  setCursor(Qt::CrossCursor);
  setMinimumSize(80, 60);
  setToolTip(on_click_ ? "Click to go there. Drag across the track to draw a line."
                       : "Drag across the track to draw a line");
}

void TrackMap::show_track(TrackView track) {
  track_ = std::move(track);
  describe(*this, [&] {
    return QString("%1 places%2")
        .arg(track_.path.size())
        .arg(track_.outline.empty() ? "" : ", on a saved track");
  });
  update();
}

void TrackMap::set_colouring(std::optional<Colouring> colouring) {
  colouring_ = std::move(colouring);
  update();
}

void TrackMap::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.fillRect(rect(), colour_of(Surface::kCard));
  painter.setFont(font_of(12, false));
  painter.setPen(ink_of(Tone::kQuiet));
  if (track_.path.empty()) return painter.drawText(rect(), Qt::AlignCenter, "No GPS position yet");
  const double thickness = std::clamp(std::min(width(), height()) / 55.0, 3.0, 7.0);
  const int margin = static_cast<int>(3.4 * thickness);
  if (!dragged_) fit_ = fit_track(track_, rect().adjusted(margin, margin, -margin, -margin - 14));
  paint_legend(painter);
  QPolygonF outline;
  for (const auto point : track_.outline) outline.append(on_map(fit_, point));
  painter.setPen(QPen(colour_of(Surface::kRule), thickness));
  painter.drawPolyline(outline);
  if (colouring_) {
    paint_colouring(painter, thickness);
    auto bare = track_;
    bare.path.clear();
    paint_track(painter, bare, fit_, thickness * 0.6);
  } else {
    paint_track(painter, track_, fit_, std::max(thickness * 0.6, 3.0));
  }
  paint_gates(painter, thickness);
  painter.setPen(QPen(ink_of(Tone::kAccent), 3));
  if (dragged_) painter.drawLine(*dragged_);
}

void TrackMap::paint_colouring(QPainter& painter, double thickness) const {
  const auto& [steps, values, spread] = colouring_->stretch;
  painter.setRenderHint(QPainter::Antialiasing);
  for (std::size_t index = 1; index < steps.size(); ++index) {
    const auto colour = values[index]
                            ? heat_of(share_between(*values[index], spread.least, spread.most))
                            : colour_of(Surface::kRule);
    painter.setPen(QPen(colour, thickness, Qt::SolidLine, Qt::SquareCap));
    painter.drawLine(on_map(fit_, steps[index - 1].point), on_map(fit_, steps[index].point));
  }
}

void TrackMap::paint_gates(QPainter& painter, double thickness) const {
  const auto& gates = track_.gates;
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setFont(font_of(11));
  const auto paint = [&](const StartLine& line, const QString& name, Tone tone) {
    const QLineF drawn(on_map(fit_, track_.plane.point_of(line.from)),
                       on_map(fit_, track_.plane.point_of(line.to)));
    // One of another venue would take long to clip.
    if (!rect().adjusted(-2000, -2000, 2000, 2000).contains(drawn.p1().toPoint())) return;
    painter.setPen(QPen(ink_of(tone), 2));
    painter.drawLine(drawn);
    if (thickness > 3) painter.drawText(drawn.p2() + QPointF(4, -3), name);
  };
  if (gates.start) paint(*gates.start, "Start", Tone::kPlain);
  if (gates.finish) paint(*gates.finish, "Finish", Tone::kPlain);
  for (const auto& sector : gates.sectors) paint(sector, "", Tone::kAccent);
}

void TrackMap::paint_legend(QPainter& painter) const {
  auto row = rect().adjusted(6, 0, -6, -2);
  const auto write = [&](const QString& text) {
    painter.drawText(row, Qt::AlignBottom, text);
    row.setLeft(row.left() + 8 + painter.fontMetrics().horizontalAdvance(text));
  };
  if (colouring_) {
    const auto& spread = colouring_->stretch.spread;
    if (spread.count == 0) return write("No samples here");
    write(number_text(spread.least));
    constexpr int kBandWidth = 90;
    for (int x = 0; x < kBandWidth; ++x)
      painter.fillRect(row.left() + x, row.bottom() - 10, 1, 8, heat_of(x / (kBandWidth - 1.0)));
    row.setLeft(row.left() + kBandWidth + 8);
    return write(number_text(spread.most) + qt(" " + colouring_->unit));
  }
  if (!track_.line) return write("Drag across the track for a start line");
  for (const auto& [quality, name] : {std::pair{LinkQuality::kGood, "good"},
                                      {LinkQuality::kWeak, "weak"},
                                      {LinkQuality::kNone, "no link"}}) {
    painter.fillRect(row.left(), row.bottom() - 8, 9, 4, colour_of(quality));
    row.setLeft(row.left() + 12);
    write(name);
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
  if (!dragged) return;
  update();
  const auto metres = fit_.inverted().map(QLineF(*dragged));
  if (QLineF(*dragged).length() < kShortestDragPixels) {
    if (on_click_) on_click_({metres.x1(), metres.y1()});
  } else if (metres.length() >= 2 && metres.length() <= 900) {
    draw({track_.plane.position_of({metres.x1(), metres.y1()}),
          track_.plane.position_of({metres.x2(), metres.y2()})});
  }
}

void TrackMap::draw(const StartLine& line) {
  // The lines of another venue are of no use here.
  auto gates = is_near(track_.gates, line.from) ? track_.gates : Gates{};
  if (next_line_ == Line::kStart || !gates.start) {
    gates.start = line;
  } else if (next_line_ == Line::kFinish) {
    gates.finish = line;
  } else if (gates.sectors.size() < kMostSectorLines) {
    gates.sectors.push_back(line);
  }
  layout_.set_gates(gates);
}

}  // namespace pitlink::pit
