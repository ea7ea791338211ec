#include "pit/ui/data/track_painter.h"

#include <QSet>
#include <ranges>

#include "pit/ui/style.h"

namespace pitlink::pit {
namespace {

// A car that stands still must not be drawn as a tangle that fills the map.
constexpr double kLeastMetresShown = 40;

QPointF qt_point(Point point) { return {point.real(), point.imag()}; }

}  // namespace

QColor colour_of(LinkQuality quality) {
  // In the order of LinkQuality. Amber is lighter than the style's, to stand apart from red in a
  // line.
  return std::array{ink_of(Tone::kQuiet), ink_of(Tone::kBad), QColor(240, 165, 0),
                    ink_of(Tone::kGood)}
      .at(static_cast<std::size_t>(quality));
}

QTransform fit_track(const TrackView& track, const QRectF& area) {
  QPolygonF points;
  for (const auto& step : track.path) points.append(qt_point(step.point));
  for (const auto point : track.outline) points.append(qt_point(point));
  if (track.car) points.append(qt_point(*track.car));
  const auto bounds = points.boundingRect();
  const double scale = std::min(area.width() / std::max(bounds.width(), kLeastMetresShown),
                                area.height() / std::max(bounds.height(), kLeastMetresShown));
  return QTransform()
      .translate(area.center().x(), area.center().y())
      .scale(scale, -scale)
      .translate(-bounds.center().x(), -bounds.center().y());
}

void paint_track(QPainter& painter, const TrackView& track, const QTransform& fit, double thickness,
                 const std::optional<QColor>& ink) {
  const auto at = [&](Point point) { return fit.map(qt_point(point)); };
  painter.save();
  painter.setRenderHint(QPainter::Antialiasing);
  // Newest first, and each spot once: stroking lap upon lap would hold up the picture.
  QSet<QPair<int, int>> covered;
  std::vector<std::pair<QLineF, LinkQuality>> strokes;
  std::optional<QPointF> from;
  for (const auto& step : std::views::reverse(track.path)) {
    const auto to = at(step.point);
    if (from && QLineF(*from, to).length() < 1.5 * thickness) continue;
    const auto spot = (to / thickness).toPoint();
    if (from && !covered.contains({spot.x(), spot.y()}))
      strokes.emplace_back(QLineF(*from, to), step.link);
    covered.insert({spot.x(), spot.y()});
    from = to;
  }
  for (const auto& [line, link] : std::views::reverse(strokes)) {
    painter.setPen(QPen(ink.value_or(colour_of(link)), thickness, Qt::SolidLine, Qt::SquareCap));
    painter.drawLine(line);
  }
  if (track.line) {
    painter.setPen(QPen(ink.value_or(ink_of(Tone::kPlain)), thickness));
    painter.drawLine(at(track.line->first), at(track.line->second));
  }
  if (track.car) {
    painter.setPen(QPen(track.stale ? colour_of(Tone::kQuiet) : Qt::white, thickness / 2));
    painter.setBrush(track.stale ? QColor(Qt::white) : colour_of(Tone::kAccent));
    painter.drawEllipse(at(*track.car), 2.2 * thickness, 2.2 * thickness);
  }
  painter.restore();
}

}  // namespace pitlink::pit
