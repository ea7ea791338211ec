#include "pit/ui/data/gauge_board.h"

#include <QHelpEvent>
#include <QPaintEvent>
#include <QToolTip>
#include <numeric>

#include "pit/ui/data/gauge_painter.h"
#include "pit/ui/style.h"

namespace pitlink::pit {
namespace {

constexpr int kNarrowestColumn = 132;
constexpr int kTileGap = 3;
constexpr int kMostGrowth = 120;

enum GaugeKind : unsigned char { kNumberGauge, kBarsGauge, kPlotGauge };
constexpr std::array kGaugeHeights{50, 104, 78};

GaugeKind kind_of(const Gauge& gauge) {
  return !gauge.bars.empty() ? kBarsGauge : gauge.tile.plot ? kPlotGauge : kNumberGauge;
}

int bottom_of(const std::vector<QRect>& places) {
  int bottom = 0;
  for (const auto& place : places) bottom = std::max(bottom, place.bottom() + 1);
  return bottom;
}

QString gauge_words(const Gauge& gauge) {
  return qt(gauge.label.whole + ": " +
            (gauge.lowest.empty() ? gauge.text : gauge.lowest + " to " + gauge.highest) + " " +
            gauge.unit)
             .trimmed() +
         (gauge.shortfall.any() ? ", " + qt(gauge.shortfall.text()) : "") +
         (gauge.alarm     ? ", alarm"
          : gauge.warning ? ", warning"
                          : "") +
         (gauge.stale ? ", stale" : "");
}

}  // namespace

void GaugeBoard::show_gauges(std::vector<Gauge> gauges) {
  gauges_ = std::move(gauges);
  lay_out();
  describe(*this, [&] {
    QStringList lines;
    for (const auto& gauge : gauges_) lines.append(gauge_words(gauge));
    return lines.join('\n');
  });
  update();
}

void GaugeBoard::lay_out() {
  // Plots take up the room that is left over.
  const int least = bottom_of(places(0));
  const int rows = bottom_of(places(1)) - least;
  setMinimumHeight(least);
  places_ = places(rows > 0 ? std::clamp((height() - least) / rows, 0, kMostGrowth) : 0);
}

std::vector<QRect> GaugeBoard::places(int growth) const {
  const int columns = std::max(width() / kNarrowestColumn, 2);
  const auto count_of = [&](GaugeKind kind) {
    return std::max(static_cast<int>(std::ranges::count(gauges_, kind, kind_of)), 1);
  };
  const std::array across{columns, std::min(std::max(columns / 4, 1), count_of(kBarsGauge)),
                          std::min(columns / 2, (count_of(kPlotGauge) + 2) / 3)};
  std::vector<std::size_t> order(gauges_.size());
  std::iota(order.begin(), order.end(), 0);
  // On a wide board, each change of kind would leave the rest of a row empty.
  if (columns > 3)
    std::ranges::stable_sort(order, {}, [&](std::size_t index) { return kind_of(gauges_[index]); });
  std::vector<QRect> places(gauges_.size());
  std::optional<GaugeKind> row_kind;
  int top = 0;
  int next_top = 0;
  int used = 0;
  for (const auto index : order) {
    const auto kind = kind_of(gauges_[index]);
    const int high = kGaugeHeights.at(kind) + (kind == kNumberGauge ? 0 : growth);
    if (row_kind != kind || used == across.at(kind)) {
      row_kind = kind;
      used = 0;
      top = next_top;
      next_top += high + kTileGap;
    }
    const auto edge = [&](int column) { return column * (width() + kTileGap) / across.at(kind); };
    places[index] = QRect(edge(used), top, edge(used + 1) - edge(used) - kTileGap, high);
    ++used;
  }
  return places;
}

QString GaugeBoard::tip_at(QPoint point) const {
  for (std::size_t index = 0; index < places_.size(); ++index) {
    if (!places_[index].contains(point)) continue;
    const auto& gauge = gauges_[index];
    const auto* bar = bar_at(gauge, places_[index], point);
    if (bar == nullptr) return qt(gauge.tile.channel);
    return qt(bar->name) + ": " + (bar->value ? QString::number(*bar->value) : "–") +
           qt(" " + gauge.unit);
  }
  return {};
}

bool GaugeBoard::event(QEvent* event) {
  if (event->type() == QEvent::Resize) lay_out();
  const auto* help = event->type() == QEvent::ToolTip ? dynamic_cast<QHelpEvent*>(event) : nullptr;
  if (help == nullptr) return QWidget::event(event);
  QToolTip::showText(help->globalPos(), plain_tip(tip_at(help->pos())), this);
  return true;
}

void GaugeBoard::paintEvent(QPaintEvent* event) {
  QPainter painter(this);
  for (std::size_t index = 0; index < places_.size(); ++index) {
    if (places_[index].intersects(event->rect()))
      paint_gauge(painter, places_[index], gauges_[index]);
  }
}

}  // namespace pitlink::pit
