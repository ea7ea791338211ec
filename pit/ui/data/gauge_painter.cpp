#include "pit/ui/data/gauge_painter.h"

#include "pit/ui/style.h"

namespace pitlink::pit {
namespace {

constexpr int kScaleWidth = 38;

struct Inks {
  QColor strong;
  QColor quiet;
  QColor curve;
};

QRect inside_of(const QRect& tile) { return tile.adjusted(6, 2, -6, -2); }
QRect bars_area(const QRect& tile) { return inside_of(tile).adjusted(kScaleWidth, 38, 0, -3); }

/// Returns the width that it took.
int write_in(QPainter& painter, QRect area, Qt::Alignment side, const QString& text,
             const QColor& ink) {
  painter.setPen(ink);
  const auto shown = painter.fontMetrics().elidedText(text, Qt::ElideLeft, area.width());
  painter.drawText(area, static_cast<int>(side) | Qt::TextSingleLine, shown);
  return painter.fontMetrics().horizontalAdvance(shown);
}

/// Of both laps, with a little room.
std::pair<double, double> axis_of(const Gauge& gauge) {
  Spread whole;
  for (const auto* columns : {&gauge.columns, &gauge.other_columns}) {
    for (const auto& column : *columns) {
      if (column) whole.add({column->first, column->second, 0, 1});
    }
  }
  if (whole.count == 0) return {0, 1};
  const double room = whole.most > whole.least ? 0 : std::max(std::abs(whole.most) / 10, 1.0);
  return {whole.least - room, whole.most + room};
}

int height_of(double value, const QRect& area, std::pair<double, double> scale) {
  return area.bottom() -
         static_cast<int>(share_between(value, scale.first, scale.second) * (area.height() - 1));
}

void paint_scale(QPainter& painter, const QRect& area, const Gauge& gauge,
                 std::pair<double, double> scale, const Inks& inks) {
  for (const auto& limit : {gauge.tile.low, gauge.tile.high}) {
    if (limit && *limit >= scale.first && *limit <= scale.second)
      painter.fillRect(area.left(), height_of(*limit, area, scale), area.width(), 1,
                       gauge.alarm && gauge.bars.empty() ? inks.strong : ink_of(Tone::kBad));
  }
  painter.setFont(font_of(10, false));
  painter.setPen(inks.quiet);
  const auto margin = area.adjusted(-kScaleWidth - 6, -3, -area.width() - 3, 3);
  painter.drawText(margin, Qt::AlignRight | Qt::AlignTop, number_text(scale.second));
  painter.drawText(margin, Qt::AlignRight | Qt::AlignBottom, number_text(scale.first));
}

/// The outline of a column that is many pixels wide. Neighbours share a sample, so the curve passes
/// from one to the next where they overlap: a ramp is a line, and a spike still has its height.
std::array<QPoint, 6> outline_of(const std::vector<Extent>& columns, std::size_t index,
                                 const QRect& box, const std::function<int(double)>& y_of) {
  const auto own = columns[index].value();
  const auto shared_with = [&](std::size_t other) {
    const auto its = other < columns.size() ? columns[other].value_or(own) : own;
    return std::pair(y_of(std::clamp(its.second, own.first, own.second)),
                     y_of(std::clamp(its.first, own.first, own.second)));
  };
  const auto [left_top, left_bottom] = shared_with(index > 0 ? index - 1 : index);
  const auto [right_top, right_bottom] = shared_with(index + 1);
  const auto in_middle = [](int left, int right, int extreme) {
    return left == extreme || right == extreme ? (left + right) / 2 : extreme;
  };
  const int middle = box.center().x();
  return {{{box.left(), left_top - 1},
           {middle, in_middle(left_top, right_top, y_of(own.second)) - 1},
           {box.right(), right_top - 1},
           {box.right(), right_bottom},
           {middle, in_middle(left_bottom, right_bottom, y_of(own.first))},
           {box.left(), left_bottom}}};
}

void paint_columns(QPainter& painter, const QRect& area, const std::vector<Extent>& columns,
                   std::pair<double, double> scale, const QColor& colour) {
  const auto x_of = [&](std::size_t index) {
    return area.left() + static_cast<int>(index * area.width() / kPlotColumns);
  };
  const auto y_of = [&](double value) { return height_of(value, area, scale); };
  const bool wide = x_of(1) - x_of(0) >= 3;
  painter.setPen(colour);
  painter.setBrush(colour);
  for (std::size_t index = 0; index < columns.size(); ++index) {
    const auto& column = columns[index];
    if (!column) continue;
    const QRect box(QPoint(x_of(index), y_of(column->second) - 1),
                    QPoint(x_of(index + 1), y_of(column->first)));
    if (wide) {
      const auto outline = outline_of(columns, index, box, y_of);
      painter.drawPolygon(outline.data(), static_cast<int>(outline.size()));
    } else {
      painter.fillRect(box, colour);
    }
  }
}

void paint_plot(QPainter& painter, QRect area, const Gauge& gauge, const Inks& inks) {
  constexpr int kSecondsApart = 5;
  constexpr int kSeconds = kPlotSpan / 1s;
  const bool tall = area.height() > 60;
  if (tall) area.setBottom(area.bottom() - 11);
  painter.setFont(font_of(10, false));
  painter.setPen(inks.quiet);
  for (int ago = kSecondsApart; ago <= kSeconds; ago += kSecondsApart) {
    const int x = area.right() - ago * area.width() / kSeconds + 1;
    if (!gauge.alarm) painter.fillRect(x, area.top(), 1, area.height(), colour_of(Surface::kRule));
    if (tall) painter.drawText(x + 2, area.bottom() + 12, QString("−%1 s").arg(ago));
  }
  const auto scale = axis_of(gauge);
  paint_scale(painter, area, gauge, scale, inks);
  paint_columns(painter, area, gauge.other_columns, scale, other_lap_colour());
  paint_columns(painter, area, gauge.columns, scale, inks.curve);
}

void paint_bars(QPainter& painter, const QRect& tile, const Gauge& gauge) {
  painter.fillRect(tile, colour_of(gauge.stale ? Surface::kStale : Surface::kCard));
  const Inks inks{ink_of(gauge.stale ? Tone::kQuiet : Tone::kPlain), ink_of(Tone::kQuiet)};
  if (gauge.alarm)
    painter.fillRect(tile.adjusted(0, 0, 0, 36 - tile.height()), colour_of(Tone::kBad));
  const auto inner = inside_of(tile);
  const bool lacks_some = gauge.shortfall.any();
  painter.setFont(font_of(12, false));
  const QColor quiet = gauge.alarm ? Qt::white : inks.quiet;
  const int taken =
      write_in(painter, inner.adjusted(lacks_some ? 0 : inner.width() / 2, 0, 0, 0),
               Qt::AlignRight | Qt::AlignTop, qt(lacks_some ? gauge.shortfall.text() : gauge.unit),
               lacks_some && !gauge.alarm ? ink_of(Tone::kCaution) : quiet);
  painter.setFont(font_of(12));
  write_in(painter, inner, Qt::AlignTop,
           fitted(gauge.label, painter.fontMetrics(), inner.width() - taken - 6), quiet);
  if (!gauge.has_value) return;
  const auto row = inner.adjusted(0, 16, 0, 0);
  painter.setFont(font_of(tile.width() > 400 ? 14 : 12));
  const QColor strong = gauge.alarm     ? Qt::white
                        : gauge.warning ? ink_of(Tone::kCaution)
                                        : inks.strong;
  const int lowest = write_in(painter, row, Qt::AlignTop, qt("▼ " + gauge.lowest), strong);
  write_in(painter, row.adjusted(lowest + 8, 0, 0, 0), Qt::AlignRight | Qt::AlignTop,
           qt("▲ " + gauge.highest), strong);

  const auto area = bars_area(tile);
  const auto scale = gauge.bar_scale;
  const int count = static_cast<int>(gauge.bars.size());
  const int gap = area.width() >= 3 * count ? 1 : 0;
  // Those that matter go last, in case two share a pixel.
  for (const bool urgent : {false, true}) {
    for (int index = 0; index < count; ++index) {
      const auto& bar = gauge.bars[index];
      if (!bar.value || bar.alarm != urgent) continue;
      const int left = area.left() + index * area.width() / count;
      const int right = area.left() + (index + 1) * area.width() / count - gap;
      const int top = height_of(*bar.value, area, scale);
      painter.fillRect(left, top, std::max(right - left, 1), area.bottom() - top + 1,
                       bar.alarm     ? ink_of(Tone::kBad)
                       : bar.warning ? ink_of(Tone::kCaution)
                       : bar.stale   ? colour_of(Surface::kRule)
                                     : ink_of(Tone::kAccent));
    }
  }
  paint_scale(painter, area, gauge, scale, inks);
}

}  // namespace

double share_between(double value, double low, double high) {
  // Halves, since the difference of two large floats may be too large.
  const double share = (value / 2 - low / 2) / (high / 2 - low / 2);
  return std::isfinite(share) ? std::clamp(share, 0.0, 1.0) : 0.5;
}

QString fitted(const Label& label, const QFontMetrics& metrics, int pixels) {
  auto letters = std::min<std::size_t>(label.whole.size(), std::max(pixels, 0) / 5);
  auto text = qt(label.shortened(letters));
  // The width is rounded, and a text that is a fraction too wide would be cut a second time.
  for (; letters > 4 && metrics.horizontalAdvance(text) >= pixels; --letters)
    text = qt(label.shortened(letters - 1));
  return text;
}

QString rounded_to_fit(const std::string& text, const QFontMetrics& metrics, int pixels) {
  auto shown = qt(text);
  bool is_number = false;
  const double number = shown.toDouble(&is_number);
  if (!is_number) return metrics.elidedText(shown, Qt::ElideRight, pixels);
  for (int digits = 6; metrics.horizontalAdvance(shown) >= pixels; --digits) {
    if (digits == 0) return "#";
    shown = QString::number(number, 'g', digits).replace("e+0", "e").replace("e-0", "e-");
  }
  return shown;
}

const Bar* bar_at(const Gauge& gauge, const QRect& tile, QPoint point) {
  const auto area = bars_area(tile);
  if (gauge.bars.empty() || !area.contains(point)) return nullptr;
  return &gauge.bars.at((point.x() - area.left()) * gauge.bars.size() / area.width());
}

void paint_gauge(QPainter& painter, const QRect& tile, const Gauge& gauge) {
  if (!gauge.bars.empty()) return paint_bars(painter, tile, gauge);
  painter.fillRect(tile, gauge.alarm ? colour_of(Tone::kBad)
                                     : colour_of(gauge.stale ? Surface::kStale : Surface::kCard));
  const QColor quiet = gauge.alarm ? Qt::white : ink_of(Tone::kQuiet);
  const auto inks = gauge.alarm || gauge.stale
                        ? Inks{quiet, quiet, quiet}
                        : Inks{ink_of(gauge.warning ? Tone::kCaution : Tone::kPlain), quiet,
                               ink_of(Tone::kAccent)};
  if (gauge.warning && !gauge.alarm)
    painter.fillRect(tile.adjusted(0, 0, 3 - tile.width(), 0), ink_of(Tone::kCaution));
  const auto inner = inside_of(tile);
  const bool plot = gauge.tile.plot;
  const bool crowded = gauge.text.size() + gauge.unit.size() / 2 > 8 || !gauge.other_text.empty();
  auto value_font = font_of(plot ? 16 : crowded ? 15 : 22, !gauge.stale);
  value_font.setStrikeOut(gauge.stale && gauge.has_value);
  auto row = inner;
  const auto side = Qt::AlignRight | (plot ? Qt::AlignTop : Qt::AlignBottom);
  const auto write = [&](QRect area, const std::string& text, const QColor& ink, int gap) {
    const auto shown = rounded_to_fit(text, painter.fontMetrics(), area.width());
    row.setRight(row.right() - gap - write_in(painter, area, side, shown, ink));
  };
  painter.setFont(font_of(12, false));
  if (plot || gauge.other_text.empty())
    write(row.adjusted(row.width() * 3 / 5, 3, 0, -2), gauge.unit, quiet, 4);
  painter.setFont(value_font);
  if (!gauge.other_text.empty())
    write(row, gauge.other_text, gauge.alarm ? quiet : ink_of(Tone::kCaution), 8);
  write(row, gauge.text, inks.strong, 6);
  painter.setFont(font_of(12));
  auto title = plot ? row.adjusted(0, 3, 0, 0) : inner;
  if (gauge.shortfall.any())
    title.setRight(title.right() - 6 -
                   write_in(painter, title, Qt::AlignRight | Qt::AlignTop,
                            qt(gauge.shortfall.brief()),
                            gauge.alarm ? quiet : ink_of(Tone::kCaution)));
  write_in(painter, title, Qt::AlignTop, fitted(gauge.label, painter.fontMetrics(), title.width()),
           quiet);
  if (plot) paint_plot(painter, inner.adjusted(kScaleWidth, 24, 0, -3), gauge, inks);
}

}  // namespace pitlink::pit
