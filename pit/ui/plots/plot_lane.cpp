#include "pit/ui/plots/plot_lane.h"

#include <QMouseEvent>
#include <QPainter>

#include "pit/outings/analysis/chart_data.h"
#include "pit/ui/data/gauge_painter.h"
#include "pit/ui/plots/curve_painter.h"
#include "pit/ui/style.h"
#include "proto/note_change.h"

namespace pitlink::pit {
namespace {

constexpr int kLegendHeight = 18;
constexpr int kToolWidth = 22;
constexpr int kLeastLabelWidth = 110;
constexpr int kSpreadWidth = 230;
constexpr int kSpreadHeight = 13;
constexpr int kWordGap = 8;
constexpr double kZoomPerNotch = 0.75;
constexpr double kPanPerNotch = 0.15;

QString spread_words(const Spread& spread) {
  if (spread.count == 0) return {};
  return QString("min %1  max %2  mean %3")
      .arg(number_text(spread.least), number_text(spread.most), number_text(spread.mean()));
}

}  // namespace

PlotLane::PlotLane(Workbench& bench, std::vector<std::string> channels,
                   std::function<void(Duration)> seek)
    : bench_(bench), channels_(std::move(channels)), seek_(std::move(seek)) {
  setMinimumHeight(58);
  setAttribute(Qt::WA_OpaquePaintEvent);
  setFocusPolicy(Qt::ClickFocus);
  setCursor(Qt::CrossCursor);
}

void PlotLane::add_tool(QWidget* tool) {
  tool->setParent(this);
  tool->setCursor(Qt::ArrowCursor);
  tools_.push_back(tool);
}

void PlotLane::resizeEvent(QResizeEvent* /*event*/) {
  int right = width();
  for (auto* tool : tools_) tool->setGeometry(right -= kToolWidth, 0, kToolWidth, kLegendHeight);
}

int PlotLane::entry_width() const {
  return (width() - kLaneMargin - 2 * kToolWidth) / std::max(static_cast<int>(channels_.size()), 1);
}

int PlotLane::values_width() const { return bench_.match() && !channels_.empty() ? 132 : 84; }

bool PlotLane::has_spread_row() const {
  return bench_.has_selection() &&
         entry_width() < kLeastLabelWidth + values_width() + kSpreadWidth + kWordGap;
}

QRect PlotLane::area() const {
  const int top = kLegendHeight + (has_spread_row() ? kSpreadHeight : 0);
  return rect().adjusted(kLaneMargin, top, -kLaneMargin, -3);
}

double PlotLane::share_at(double x) const { return (x - area().left()) / area().width(); }

Duration PlotLane::time_at(double x) const {
  return bench_.axis(bench_.data()->look().telemetry).time_at(share_at(x));
}

void PlotLane::refresh() {
  if (bench_.data() == nullptr ||
      !note_change(shown_for_, std::pair(bench_.version(), bench_.cursor())))
    return;
  describe(*this, [&] {
    QStringList lines;
    for (const auto& entry : legend()) {
      lines.append(qt(entry.label.whole) + ": " + entry.value +
                   (entry.other.isEmpty() ? "" : ", other " + entry.other) + "; " + entry.spread);
    }
    return lines.join('\n');
  });
  update();
}

std::vector<PlotLane::Entry> PlotLane::legend() const {
  const auto at = bench_.cursor();
  const auto& match = bench_.match();
  if (channels_.empty()) {
    const auto lost = match ? match->time_lost().value_at(at) : std::nullopt;
    return {{.label = {"Time lost"},
             .value = lost ? qt(gap_text(from_seconds(*lost)) + " s") : "–",
             .spread = match ? "above 0, this lap is behind" : "the cursor is in no whole lap"}};
  }
  const auto own = bench_.data()->look();
  const auto& setup = own.telemetry.setup();
  const auto other_at = match ? match->other_at(at) : std::nullopt;
  const auto labels = label_apart(channels_);
  std::vector<Entry> entries;
  for (std::size_t index = 0; index < channels_.size(); ++index) {
    const auto& channel = channels_[index];
    auto& entry = entries.emplace_back(Entry{labels[index], "no DBC"});
    for (const auto& tile : setup.layout.tiles) {
      if (tile.channel == channel && !tile.label.empty()) entry.label = {tile.label};
    }
    const auto* signal = setup.catalogue->find(channel);
    if (signal == nullptr) continue;
    const auto words = [&](std::optional<double> value) {
      return value ? signal->text_of(*value) : "–";
    };
    const auto& trace = own.telemetry.trace(channel);
    entry.value = qt(words(trace.value_at(at)) + " " + signal->unit).trimmed();
    entry.spread = spread_words(spread_within(trace, bench_.studied()));
    if (other_at)
      entry.other =
          qt(words(bench_.other_data()->look().telemetry.trace(channel).value_at(*other_at)));
  }
  return entries;
}

void PlotLane::draw_curves() {
  const double ratio = devicePixelRatioF();
  curves_ = QPixmap(size() * ratio);
  curves_.setDevicePixelRatio(ratio);
  curves_.fill(colour_of(Surface::kCard));
  QPainter painter(&curves_);
  painter.fillRect(0, height() - 1, width(), 1, colour_of(Surface::kRule));
  paint_curves(painter, area(), bench_, channels_);
}

void PlotLane::paintEvent(QPaintEvent* /*event*/) {
  if (bench_.data() == nullptr || area().width() < 2) return;
  if (note_change(drawn_for_, std::tuple(bench_.version(), size(), is_dark()))) draw_curves();
  QPainter painter(this);
  // At a scale such as 1.5, the picture may fall short of the edge.
  painter.fillRect(rect(), colour_of(Surface::kCard));
  painter.drawPixmap(0, 0, curves_);
  const double share = bench_.axis(bench_.data()->look().telemetry).share_of(bench_.cursor());
  if (share >= 0 && share <= 1)
    painter.fillRect(area().left() + static_cast<int>(share * area().width()), area().top(), 1,
                     area().height(), ink_of(Tone::kPlain));
  paint_legend(painter);
}

void PlotLane::paint_legend(QPainter& painter) const {
  const auto entries = legend();
  const int room = entry_width();
  for (std::size_t index = 0; index < entries.size(); ++index) {
    const auto& entry = entries[index];
    QRect cell(kLaneMargin + static_cast<int>(index) * room, 0, room - kWordGap, kLegendHeight);
    const auto write = [&](const QString& text, const QColor& ink) {
      if (text.isEmpty()) return;
      painter.setPen(ink);
      painter.drawText(cell, Qt::AlignVCenter, text);
      cell.setLeft(cell.left() + painter.fontMetrics().horizontalAdvance(text) + kWordGap);
    };
    painter.setFont(font_of(12));
    // The label must not jump about as the value changes.
    const int for_values = values_width();
    const int for_label =
        std::min(std::max(cell.width() - for_values - kSpreadWidth, kLeastLabelWidth),
                 cell.width() - for_values);
    write(fitted(entry.label, painter.fontMetrics(), for_label), series_colour(index));
    const int values_end = cell.left() + for_values;
    write(entry.value, ink_of(Tone::kPlain));
    write(entry.other, ink_of(Tone::kCaution));
    painter.setFont(font_of(11, false));
    cell.setLeft(std::max(cell.left(), values_end));
    if (has_spread_row()) {
      cell = QRect(kLaneMargin + static_cast<int>(index) * room, kLegendHeight - 2, room,
                   kSpreadHeight);
    } else if (!bench_.has_selection() &&
               painter.fontMetrics().horizontalAdvance(entry.spread) > cell.width()) {
      continue;
    }
    write(painter.fontMetrics().elidedText(entry.spread, Qt::ElideRight, cell.width()),
          ink_of(bench_.has_selection() ? Tone::kAccent : Tone::kQuiet));
  }
}

void PlotLane::mousePressEvent(QMouseEvent* event) {
  if (bench_.data() == nullptr) return;
  dragged_to_ = event->x();
  const bool selects =
      event->button() == Qt::LeftButton && event->modifiers().testFlag(Qt::ShiftModifier);
  selecting_from_ = selects ? std::optional(time_at(event->x())) : std::nullopt;
  mouseMoveEvent(event);
}

void PlotLane::mouseMoveEvent(QMouseEvent* event) {
  if (bench_.data() == nullptr) return;
  if (!event->buttons().testFlag(Qt::LeftButton)) {
    bench_.pan(share_at(dragged_to_) - share_at(event->x()));
    dragged_to_ = event->x();
  } else if (const auto at = time_at(event->x()); !selecting_from_) {
    seek_(at);
  } else {
    bench_.select(at == *selecting_from_
                      ? TimeRange{}
                      : TimeRange{std::min(at, *selecting_from_), std::max(at, *selecting_from_)});
  }
}

void PlotLane::mouseDoubleClickEvent(QMouseEvent* /*event*/) {
  if (bench_.has_selection()) bench_.show(bench_.selection());
}

void PlotLane::wheelEvent(QWheelEvent* event) {
  const auto notches = QPointF(event->angleDelta()) / QWheelEvent::DefaultDeltasPerStep;
  if (event->modifiers().testFlag(Qt::ShiftModifier) ||
      std::abs(notches.x()) > std::abs(notches.y())) {
    bench_.pan(-kPanPerNotch * (notches.x() + notches.y()));
  } else {
    bench_.zoom(std::pow(kZoomPerNotch, notches.y()),
                std::clamp(share_at(event->position().x()), 0.0, 1.0));
  }
}

LaneRuler::LaneRuler(const Workbench& bench, const QWidget& lanes) : bench_(bench), lanes_(lanes) {
  setFixedHeight(16);
}

void LaneRuler::paintEvent(QPaintEvent* /*event*/) {
  if (bench_.data() == nullptr) return;
  QPainter painter(this);
  painter.setFont(font_of(11, false));
  painter.setPen(ink_of(Tone::kQuiet));
  const int wide = lanes_.width() - 2 * kLaneMargin;
  for (const auto& tick : bench_.axis(bench_.data()->look().telemetry).ticks(tick_count(wide))) {
    const int x = kLaneMargin + static_cast<int>(tick.share * wide);
    painter.drawText(QRect(x - 50, 0, 100, height()), Qt::AlignCenter, qt(tick.text));
  }
}

}  // namespace pitlink::pit
