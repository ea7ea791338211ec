#include "pit/ui/data/overlay_gauges.h"

#include "pit/outings/analysis/chart_axis.h"
#include "pit/ui/data/gauge_painter.h"
#include "pit/ui/style.h"

namespace pitlink::pit {
namespace {

constexpr double kDialStartDegrees = 225;
constexpr double kDialSweepDegrees = 270;
constexpr QRgb kMeterInk = 0x4FC3F7;
constexpr QRgb kMeterAlarmInk = 0xFF5252;

QColor groove_colour() { return {255, 255, 255, 70}; }
QColor figure_colour(const Gauge& gauge) {
  if (gauge.stale) return Qt::gray;
  return gauge.alarm ? QColor(kMeterAlarmInk) : Qt::white;
}

void paint_meter_bars(QPainter& painter, const QRectF& area, const Gauge& gauge) {
  const auto [low, high] = gauge.bar_scale;
  const double wide = area.width() / static_cast<double>(gauge.bars.size());
  double left = area.left();
  for (const auto& bar : gauge.bars) {
    const double tall = bar.stale ? 0 : area.height() * share_between(*bar.value, low, high);
    painter.fillRect(QRectF(left, area.bottom() - tall, wide > 4 ? wide - 1 : wide, tall),
                     QColor(bar.alarm ? kMeterAlarmInk : kMeterInk));
    left += wide;
  }
}

}  // namespace

void paint_dial(QPainter& painter, const QRect& box, const Gauge& gauge, double top) {
  painter.save();
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(Qt::NoPen);
  painter.setBrush(plate_colour());
  painter.drawEllipse(box);
  const auto ring = box.adjusted(13, 13, -13, -13);
  const auto arc = [&](double share, const QColor& colour) {
    painter.setPen(QPen(colour, 11, Qt::SolidLine, Qt::FlatCap));
    painter.drawArc(ring, static_cast<int>(16 * kDialStartDegrees),
                    static_cast<int>(-16 * kDialSweepDegrees * share));
  };
  arc(1, groove_colour());
  if (!gauge.stale) arc(share_between(gauge.value, 0, top), kMeterInk);
  painter.setPen(QColor(255, 255, 255, 200));
  painter.setFont(font_of(13, false));
  for (const double step : round_steps(0, top, 7)) {
    auto spoke = QLineF::fromPolar(box.width() / 2.0 - 35,
                                   kDialStartDegrees - kDialSweepDegrees * step / top);
    spoke.translate(QRectF(box).center());
    painter.drawText(QRectF(spoke.p2() - QPointF(20, 10), QSizeF(40, 20)), Qt::AlignCenter,
                     number_text(step));
  }
  painter.setFont(font_of(17));
  painter.drawText(box.adjusted(0, 0, 0, -22), Qt::AlignHCenter | Qt::AlignBottom, qt(gauge.unit));
  painter.setPen(figure_colour(gauge));
  painter.setFont(font_of(46));
  painter.drawText(box, Qt::AlignCenter,
                   gauge.has_value ? QString::number(gauge.value, 'f', 0) : "–");
  painter.restore();
}

void paint_meter(QPainter& painter, const QRect& box, const Gauge& gauge, const Spread& range) {
  painter.fillRect(box, plate_colour());
  const auto inner = box.adjusted(10, 3, -10, -7);
  painter.setPen(QColor(255, 255, 255, 210));
  painter.setFont(font_of(13));
  const auto lack = qt(gauge.shortfall.any() ? " (" + gauge.shortfall.brief() + ")" : "");
  const int room = inner.width() - painter.fontMetrics().horizontalAdvance(lack);
  painter.drawText(inner, Qt::AlignTop, fitted(gauge.label, painter.fontMetrics(), room) + lack);
  painter.setPen(figure_colour(gauge));
  painter.setFont(font_of(gauge.bars.empty() ? 20 : 15));
  const auto metrics = painter.fontMetrics();
  const auto unit = metrics.elidedText(qt(gauge.unit.empty() ? "" : " " + gauge.unit),
                                       Qt::ElideRight, inner.width() / 2);
  painter.drawText(
      inner.adjusted(0, 14, 0, 0), Qt::AlignRight | Qt::AlignTop,
      rounded_to_fit(gauge.text, metrics, inner.width() - metrics.horizontalAdvance(unit)) + unit);
  if (!gauge.bars.empty())
    return paint_meter_bars(painter, inner.adjusted(0, inner.height() - 14, 0, 2), gauge);
  const QRectF groove(inner.left(), inner.bottom() - 6, inner.width(), 7);
  painter.fillRect(groove, groove_colour());
  if (gauge.stale || range.count == 0) return;
  // A channel with both signs, such as steering, grows from its zero.
  const double low = std::min(range.least, 0.0);
  const double high = std::max(range.most, 0.0);
  const auto x_of = [&](double at) {
    return groove.left() + groove.width() * share_between(at, low, high);
  };
  painter.fillRect(
      QRectF(QPointF(x_of(0), groove.top()), QPointF(x_of(gauge.value), groove.bottom()))
          .normalized(),
      QColor(gauge.alarm ? kMeterAlarmInk : kMeterInk));
  for (const auto& limit : {gauge.tile.low, gauge.tile.high}) {
    if (limit && *limit > low && *limit < high)
      painter.fillRect(QRectF(x_of(*limit) - 1, groove.top() - 2, 2, 11), QColor(kMeterAlarmInk));
  }
}

}  // namespace pitlink::pit
