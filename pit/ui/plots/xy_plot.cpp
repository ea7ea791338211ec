#include "pit/ui/plots/xy_plot.h"

#include <QPainter>
#include <numeric>

#include "pit/ui/style.h"
#include "proto/note_change.h"

namespace pitlink::pit {
namespace {

QRectF bounds_of(const Scatter& scatter) {
  return {QPointF(scatter.x.least, scatter.y.least), QPointF(scatter.x.most, scatter.y.most)};
}

QPointF in_area(QPointF value, const QRectF& area, const QRectF& values) {
  return {area.left() + (value.x() - values.left()) / values.width() * area.width(),
          area.bottom() - (value.y() - values.top()) / values.height() * area.height()};
}

void paint_scatter(QPainter& painter, const Scatter& scatter, const QRectF& area,
                   const QRectF& values, QColor colour) {
  const auto bounds = bounds_of(scatter);
  constexpr auto kCells = static_cast<double>(Scatter::kCells);
  const double dot = std::max(2.0, area.height() / kCells);
  for (std::size_t cell = 0; cell < scatter.counts.size(); ++cell) {
    if (scatter.counts[cell] == 0) continue;
    const std::size_t row = cell / Scatter::kCells;
    const QPointF value(bounds.left() + bounds.width() *
                                            (static_cast<double>(cell % Scatter::kCells) + 0.5) /
                                            kCells,
                        bounds.top() + bounds.height() * (static_cast<double>(row) + 0.5) / kCells);
    colour.setAlpha(
        static_cast<int>(std::min(110 + 20 * std::min(scatter.counts[cell], 9U), 255U)));
    const auto point = in_area(value, area, values);
    painter.fillRect(QRectF(point.x() - dot / 2, point.y() - dot / 2, dot, dot).toRect(), colour);
  }
}

}  // namespace

void XyPlot::refresh() {
  if (bench_.data() == nullptr) return;
  const auto own = bench_.data()->look();
  const auto& charts = own.telemetry.setup().layout.charts;
  const auto x = own.telemetry.trace(charts.x).value_at(bench_.cursor());
  const auto y = own.telemetry.trace(charts.y).value_at(bench_.cursor());
  if (note_change(at_cursor_, x && y ? std::optional(QPointF(*x, *y)) : std::nullopt)) update();
  if (!note_change(version_, bench_.version())) return;
  take_samples(own.telemetry);
  describe(*this, [&] {
    return QString("%1 samples")
        .arg(std::accumulate(scatter_.counts.begin(), scatter_.counts.end(), 0U));
  });
  update();
}

void XyPlot::take_samples(const Telemetry& telemetry) {
  const auto& setup = telemetry.setup();
  const auto& charts = setup.layout.charts;
  const auto* x = setup.catalogue->find(charts.x);
  const auto* y = setup.catalogue->find(charts.y);
  chosen_ = x != nullptr && y != nullptr;
  same_unit_ = chosen_ && x->unit == y->unit;
  const auto range = bench_.studied();
  scatter_ = scatter_of(telemetry.trace(charts.x), telemetry.trace(charts.y), range);
  other_scatter_ = {};
  if (const auto& match = bench_.match()) {
    const auto& lap = match->lap();
    const auto other = bench_.other_data()->look();
    other_scatter_ = scatter_of(other.telemetry.trace(charts.x), other.telemetry.trace(charts.y),
                                {*match->other_at(std::clamp(range.from, lap.from, lap.to)),
                                 *match->other_at(std::clamp(range.to, lap.from, lap.to))});
  }
}

void XyPlot::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.fillRect(rect(), colour_of(Surface::kCard));
  painter.setPen(ink_of(Tone::kQuiet));
  painter.setFont(font_of(12, false));
  const QRectF area = rect().adjusted(40, 6, -8, -18);
  auto values = bounds_of(scatter_);
  if (scatter_.counts.empty() || !std::isfinite(values.width() + values.height()) ||
      area.isEmpty()) {
    return painter.drawText(rect(), Qt::AlignCenter | Qt::TextWordWrap,
                            chosen_ ? "No samples here"
                                    : "Choose two channels. Lateral against longitudinal "
                                      "acceleration gives the g-g diagram.");
  }
  if (!other_scatter_.counts.empty()) values |= bounds_of(other_scatter_);
  const auto middle = values.center();
  QSizeF size(values.width() > 0 ? values.width() : 1, values.height() > 0 ? values.height() : 1);
  // One g must be as long across as up, or a circle would not look like one.
  if (same_unit_) size = area.size().scaled(size, Qt::KeepAspectRatioByExpanding);
  values.setSize(size * 1.08);
  values.moveCenter(middle);
  paint_grid(painter, area, values);
  paint_scatter(painter, other_scatter_, area, values, other_lap_colour());
  paint_scatter(painter, scatter_, area, values, series_colour(0));
  if (!at_cursor_ || !values.contains(*at_cursor_)) return;
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(QPen(ink_of(Tone::kPlain), 2));
  painter.drawEllipse(in_area(*at_cursor_, area, values), 6, 6);
}

void XyPlot::paint_grid(QPainter& painter, const QRectF& area, const QRectF& values) const {
  painter.setFont(font_of(10, false));
  const auto ink = [](double step) {
    return step == 0 ? ink_of(Tone::kQuiet) : colour_of(Surface::kRule);
  };
  for (const double step : round_steps(values.left(), values.right(), width() / 44)) {
    const double x = std::round(in_area({step, 0}, area, values).x());
    painter.fillRect(QRectF(x, area.top(), 1, area.height()), ink(step));
    painter.drawText(QRectF(x - 30, area.bottom(), 60, 16), Qt::AlignCenter, number_text(step));
  }
  for (const double step : round_steps(values.top(), values.bottom(), height() / 36)) {
    const double y = std::round(in_area({0, step}, area, values).y());
    painter.fillRect(QRectF(area.left(), y, area.width(), 1), ink(step));
    painter.drawText(QRectF(0, y - 8, area.left() - 4, 16), Qt::AlignRight | Qt::AlignVCenter,
                     number_text(step));
  }
}

}  // namespace pitlink::pit
