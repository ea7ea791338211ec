#include "pit/ui/data/gauge_board.h"

#include <QPaintEvent>
#include <QPainter>

#include "pit/ui/style.h"

namespace pitlink::pit {
namespace {

constexpr int kNumberHeight = 50;
constexpr int kPlotHeight = 78;
constexpr int kTileGap = 3;

/// Of both laps, with a little room.
std::pair<double, double> axis_of(const Gauge& gauge) {
  Extent whole;
  for (const auto* columns : {&gauge.columns, &gauge.other_columns}) {
    for (const auto& column : *columns) {
      if (!column) continue;
      const auto [low, high] = whole.value_or(*column);
      whole = {std::min(low, column->first), std::max(high, column->second)};
    }
  }
  const auto [low, high] = whole.value_or(std::pair(0.0, 1.0));
  const double room = high > low ? 0 : std::max(std::abs(high) / 10, 1.0);
  return {low - room, high + room};
}

void paint_plot(QPainter& painter, const QRect& area, const Gauge& gauge, const QColor& ink) {
  const auto [low, high] = axis_of(gauge);
  const auto y_of = [&, low = low, high = high](double value) {
    const double share = std::clamp((value / 2 - low / 2) / (high / 2 - low / 2), 0.0, 1.0);
    return area.bottom() - static_cast<int>(share * (area.height() - 1));
  };
  for (const auto& limit : {gauge.tile.low, gauge.tile.high}) {
    if (limit && *limit >= low && *limit <= high)
      painter.fillRect(area.left(), y_of(*limit), area.width(), 1, colour_of(Tone::kBad));
  }
  for (const auto& [columns, colour] :
       {std::pair{&gauge.other_columns, colour_of(Tone::kCaution)}, {&gauge.columns, ink}}) {
    const auto x_of = [&](std::size_t index) {
      return area.left() + static_cast<int>(index * area.width() / kPlotColumns);
    };
    for (std::size_t index = 0; index < columns->size(); ++index) {
      if (const auto& column = (*columns)[index])
        painter.fillRect(QRect(QPoint(x_of(index), y_of(column->second) - 1),
                               QPoint(x_of(index + 1), y_of(column->first))),
                         colour);
    }
  }
  painter.setFont(font_of(10, false));
  painter.drawText(area.adjusted(-44, -3, -area.width() - 3, 0), Qt::AlignRight | Qt::AlignTop,
                   QString::number(high, 'g', 4));
  painter.drawText(area.adjusted(-44, 0, -area.width() - 3, 3), Qt::AlignRight | Qt::AlignBottom,
                   QString::number(low, 'g', 4));
}

void paint_gauge(QPainter& painter, const QRect& tile, const Gauge& gauge) {
  painter.fillRect(tile, gauge.alarm   ? colour_of(Tone::kBad)
                         : gauge.stale ? QColor(223, 227, 231)
                                       : Qt::white);
  const auto quiet = gauge.alarm ? Qt::white : colour_of(Tone::kQuiet);
  const auto inner = tile.adjusted(6, 2, -6, -2);
  const bool plot = gauge.tile.plot;
  const auto write = [&](QRect area, Qt::Alignment side, const QString& text, const QColor& ink) {
    painter.setPen(ink);
    const auto shown = painter.fontMetrics().elidedText(text, Qt::ElideMiddle, area.width());
    painter.drawText(area, static_cast<int>(side) | Qt::TextSingleLine, shown);
    return painter.fontMetrics().horizontalAdvance(shown);
  };

  auto value_font = font_of(plot                                                 ? 16
                            : gauge.text.size() > 8 || !gauge.other_text.empty() ? 15
                                                                                 : 22,
                            !gauge.stale);
  value_font.setStrikeOut(gauge.stale && gauge.has_value);
  auto row = inner;
  const auto level = plot ? Qt::AlignTop : Qt::AlignBottom;
  painter.setFont(font_of(12, false));
  row.setRight(row.right() - 4 -
               write(row.adjusted(row.width() / 2, 3, 0, -2), Qt::AlignRight | level,
                     qt(gauge.unit), quiet));
  painter.setFont(value_font);
  if (!gauge.other_text.empty())
    row.setRight(row.right() - 8 -
                 write(row, Qt::AlignRight | level, qt(gauge.other_text),
                       gauge.alarm ? quiet : colour_of(Tone::kCaution)));
  const auto ink = gauge.alarm || gauge.stale ? quiet : colour_of(Tone::kPlain);
  row.setRight(row.right() - 6 - write(row, Qt::AlignRight | level, qt(gauge.text), ink));
  painter.setFont(font_of(12));
  write(plot ? row.adjusted(0, 3, 0, 0) : inner, Qt::AlignLeft | Qt::AlignTop,
        qt(gauge.tile.channel), quiet);
  if (plot)
    paint_plot(painter, inner.adjusted(38, 24, 0, -3), gauge,
               gauge.alarm || gauge.stale ? quiet : colour_of(Tone::kAccent));
}

}  // namespace

void GaugeBoard::show_gauges(std::vector<Gauge> gauges) {
  gauges_ = std::move(gauges);
  setMinimumHeight(gauges_.empty() ? 0 : places().back().bottom() + 1);
  update();
}

std::vector<QRect> GaugeBoard::places() const {
  const int half = (width() - kTileGap) / 2;
  std::vector<QRect> places;
  for (const auto& gauge : gauges_) {
    const auto last = places.empty() ? QRect(0, -kTileGap - 1, width(), 1) : places.back();
    const bool beside = !gauge.tile.plot && last.left() == 0 && last.width() == half;
    places.push_back(beside
                         ? last.translated(half + kTileGap, 0)
                         : QRect(0, last.bottom() + 1 + kTileGap, gauge.tile.plot ? width() : half,
                                 gauge.tile.plot ? kPlotHeight : kNumberHeight));
  }
  return places;
}

void GaugeBoard::paintEvent(QPaintEvent* event) {
  QPainter painter(this);
  const auto tiles = places();
  for (std::size_t index = 0; index < tiles.size(); ++index) {
    if (tiles[index].intersects(event->rect())) paint_gauge(painter, tiles[index], gauges_[index]);
  }
}

}  // namespace pitlink::pit
