#include "pit/ui/plots/curve_painter.h"

#include <ranges>

#include "pit/outings/analysis/chart_data.h"
#include "pit/ui/data/gauge_painter.h"
#include "pit/ui/style.h"

namespace pitlink::pit {
namespace {

struct Curve {
  std::string unit;
  QColor colour;
  std::vector<Extent> columns;
  std::vector<Extent> other_columns;
  std::vector<double> limits;
};

struct Scale {
  double low = 0;
  double high = 1;

  [[nodiscard]] int y_of(double value, const QRect& area) const {
    return area.bottom() -
           static_cast<int>(std::lround(share_between(value, low, high) * (area.height() - 2)));
  }
};

std::vector<Curve> curves_of(const Workbench& bench, const Telemetry& telemetry, const Edges& edges,
                             const std::vector<std::string>& channels) {
  const auto& match = bench.match();
  if (channels.empty() && match)
    return {{"s", ink_of(Tone::kPlain), columns_of(match->time_lost(), edges)}};
  Edges other_edges;
  for (const auto& edge : match ? edges : Edges()) other_edges.push_back(match->other_at(*edge));
  std::vector<Curve> curves;
  for (const auto& channel : channels) {
    const auto* signal = telemetry.setup().catalogue->find(channel);
    Curve curve{signal != nullptr ? signal->unit : "", series_colour(curves.size()),
                columns_of(telemetry.trace(channel), edges)};
    if (match)
      curve.other_columns =
          columns_of(bench.other_data()->look().telemetry.trace(channel), other_edges);
    for (const auto& tile : telemetry.setup().layout.tiles) {
      for (const auto& limit : {tile.low, tile.high}) {
        if (limit && tile.channel == channel) curve.limits.push_back(*limit);
      }
    }
    curves.push_back(std::move(curve));
  }
  return curves;
}

Scale scale_of(const std::vector<Curve>& curves, const std::string& unit) {
  Spread spread;
  for (const auto& curve : curves) {
    for (const auto* columns : {&curve.columns, &curve.other_columns}) {
      for (const auto& column : *columns) {
        if (column && curve.unit == unit) spread.add({column->first, column->second, 0, 1});
      }
    }
  }
  if (spread.count == 0) return {};
  const double room = spread.most > spread.least ? spread.most / 25 - spread.least / 25
                                                 : std::max(std::abs(spread.most) / 10, 1.0);
  return {spread.least - room, spread.most + room};
}

void paint_columns(QPainter& painter, const QRect& area, const std::vector<Extent>& columns,
                   Scale scale, const QColor& colour) {
  for (int index = 0; index < std::ssize(columns); ++index) {
    if (const auto& column = columns[index]) {
      const int top = scale.y_of(column->second, area) - 1;
      painter.fillRect(area.left() + index, top, 1, scale.y_of(column->first, area) - top + 1,
                       colour);
    }
  }
}

void paint_figures(QPainter& painter, const QRect& area, Scale scale, bool left,
                   const QColor& ink) {
  painter.setPen(ink);
  auto steps = round_steps(scale.low, scale.high, std::max(area.height() / 22, 2));
  if (steps.size() < 2) steps = round_steps(scale.low, scale.high, 4);
  int taken_from = INT_MAX;
  for (const double step : steps) {
    const int y = scale.y_of(step, area);
    if (left) painter.fillRect(area.left(), y, area.width(), 1, colour_of(Surface::kRule));
    const QRect box(left ? area.left() - 64 : area.right() + 4, std::min(y - 6, area.bottom() - 9),
                    60, 11);
    if (box.bottom() >= taken_from) continue;
    taken_from = box.top();
    painter.drawText(box, Qt::AlignVCenter | (left ? Qt::AlignRight : Qt::AlignLeft),
                     QString::number(step, 'g', 6));
  }
}

void paint_ground(QPainter& painter, const QRect& area, const Workbench& bench,
                  const ChartAxis& axis, const Course& course, bool name_laps) {
  const auto x_of = [&](double share) {
    return area.left() + static_cast<int>(std::clamp(share, 0.0, 1.0) * area.width());
  };
  if (bench.has_selection()) {
    auto veil = ink_of(Tone::kAccent);
    veil.setAlpha(36);
    const int from = x_of(axis.share_of(bench.selection().from));
    const int to = x_of(axis.share_of(std::min(bench.selection().to, bench.whole().to)));
    painter.fillRect(from, area.top(), to - from, area.height(), veil);
  }
  for (const auto& tick : axis.ticks(tick_count(area.width())))
    painter.fillRect(x_of(tick.share), area.top(), 1, area.height(), colour_of(Surface::kRule));
  painter.setPen(ink_of(Tone::kQuiet));
  for (const auto& lap : course.laps()) {
    const int from = x_of(axis.share_of(lap.from));
    const int to = x_of(axis.share_of(lap.to));
    if (to - from < 12) continue;
    for (const int x : {from, to}) {
      if (x > area.left() && x <= area.right())
        painter.fillRect(x, area.top(), 1, area.height(), ink_of(Tone::kQuiet));
    }
    if (name_laps && to - from > 40 && to - from < area.width())
      painter.drawText(from + 3, area.bottom() - 2, QString("lap %1").arg(lap.number));
  }
}

}  // namespace

void paint_curves(QPainter& painter, const QRect& area, const Workbench& bench,
                  const std::vector<std::string>& channels) {
  const auto own = bench.data()->look();
  const auto axis = bench.axis(own.telemetry);
  const auto curves = curves_of(bench, own.telemetry, axis.edges(area.width()), channels);
  painter.setFont(font_of(10, false));
  paint_ground(painter, area, bench, axis, own.telemetry.course(),
               channels == plots_of(own.telemetry.setup().layout).front());
  std::map<std::string, Scale> scales;
  for (const auto& curve : curves) {
    if (scales.contains(curve.unit)) continue;
    const auto scale = scales[curve.unit] = scale_of(curves, curve.unit);
    const bool one_unit =
        std::ranges::count(curves, curve.unit, &Curve::unit) == std::ssize(curves);
    if (scales.size() <= 2)
      paint_figures(painter, area, scale, scales.size() == 1,
                    one_unit ? ink_of(Tone::kQuiet) : curve.colour);
  }
  for (const auto& curve : curves) {
    const auto scale = scales[curve.unit];
    for (const double limit : curve.limits) {
      if (limit > scale.low && limit < scale.high)
        painter.fillRect(area.left(), scale.y_of(limit, area), area.width(), 1, ink_of(Tone::kBad));
    }
    auto faint = curve.colour;
    faint.setAlpha(95);
    paint_columns(painter, area, curve.other_columns, scale,
                  curves.size() == 1 ? other_lap_colour() : faint);
  }
  for (const auto& curve : std::views::reverse(curves))
    paint_columns(painter, area, curve.columns, scales[curve.unit], curve.colour);
}

}  // namespace pitlink::pit
