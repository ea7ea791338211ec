#include "pit/ui/timeline_bar.h"

#include <QMouseEvent>
#include <QPainter>
#include <QToolTip>

#include "common/words/clock_text.h"
#include "pit/outings/data/moments.h"
#include "pit/ui/style.h"

namespace pitlink::pit {
namespace {

constexpr int kSide = 8;
constexpr int kMarkTop = 0;
constexpr int kFootageTop = 12;
constexpr int kOutageTop = 36;
constexpr int kCallTop = 45;
constexpr int kScaleTop = 55;
constexpr int kLegendTop = 73;
constexpr int kThinLane = 7;
constexpr QRgb kLiveCopy = 0x9dbbe3;
constexpr QRgb kDriverCall = 0x7a3fb0;
constexpr QRgb kAlarmInk = 0xe0218a;

}  // namespace

TimelineBar::TimelineBar(std::function<void(Duration)> on_seek) : on_seek_(std::move(on_seek)) {
  set_with_legend(true);
  setCursor(Qt::PointingHandCursor);
  setFocusPolicy(Qt::ClickFocus);
}

void TimelineBar::show_timeline(const Timeline& timeline) {
  timeline_ = timeline;
  std::erase_if(timeline_.events, [](const Event& event) {
    return event.kind == Event::Kind::kMark || event.kind == Event::Kind::kAlarm;
  });
  describe(*this, [&] {
    const bool live = std::ranges::count(timeline_.spans, Origin::kLive, &Span::origin) > 0;
    return live ? "Partly as received live" : "";
  });
  update();
}

void TimelineBar::show_moments(std::vector<Event> moments) {
  moments_ = std::move(moments);
  update();
}

void TimelineBar::set_with_legend(bool with_legend) {
  setFixedHeight(with_legend ? kLegendTop + 17 : kLegendTop - 4);
}

void TimelineBar::show_position(Duration position) {
  if (x_of(position_) != x_of(position)) update();
  position_ = position;
}

void TimelineBar::show_range(TimeRange range) {
  if (range.from != range_.from || range.to != range_.to) update();
  range_ = range;
}

int TimelineBar::x_of(Duration at) const {
  const auto length = std::max<Duration>(timeline_.end() - timeline_.begin(), 1ms);
  const auto offset =
      std::clamp(at, timeline_.begin(), timeline_.begin() + length) - timeline_.begin();
  return kSide + static_cast<int>(offset * (width() - 2 * kSide) / length);
}

QRect TimelineBar::stretch(Duration from, Duration to, int top, int high) const {
  return {x_of(from), top, std::max(x_of(to) - x_of(from), 2), high};
}

bool TimelineBar::event(QEvent* event) {
  const auto* help = event->type() == QEvent::ToolTip ? dynamic_cast<QHelpEvent*>(event) : nullptr;
  if (help == nullptr) return QWidget::event(event);
  QStringList lines;
  for (const auto& moment : moments_) {
    if (lines.size() < 8 && help->x() > x_of(moment.at) - 7 &&
        help->x() < x_of(moment.at + moment.length) + 7)
      lines.append(qt(clock_text(moment.at) + "  " + moment_text(moment)));
  }
  QToolTip::showText(help->globalPos(), plain_tip(lines.join('\n')), this);
  return true;
}

void TimelineBar::mousePressEvent(QMouseEvent* event) { mouseMoveEvent(event); }

void TimelineBar::mouseMoveEvent(QMouseEvent* event) {
  on_seek_(timeline_.begin() +
           (timeline_.end() - timeline_.begin()) * (event->x() - kSide) / (width() - 2 * kSide));
}

void TimelineBar::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  const auto fill = [&](Duration from, Duration to, int top, int high, const QColor& colour) {
    painter.fillRect(stretch(from, to, top, high), colour);
  };
  constexpr int kFootageHeight = kOutageTop - kFootageTop - 2;
  painter.fillRect(kSide, kFootageTop, width() - 2 * kSide, kFootageHeight,
                   colour_of(Surface::kRule));
  if (timeline_.spans.empty()) return;
  for (const auto& span : timeline_.spans) {
    fill(span.from, span.to + 100ms, kFootageTop, kFootageHeight,
         span.origin == Origin::kCar ? colour_of(Tone::kAccent) : kLiveCopy);
  }
  paint_events(painter, timeline_.events);
  paint_events(painter, moments_);
  const QColor veil(150, 154, 160, 215);
  if (range_.from > timeline_.begin())
    fill(timeline_.begin(), range_.from, kFootageTop, kFootageHeight, veil);
  if (range_.to < timeline_.end())
    fill(range_.to, timeline_.end(), kFootageTop, kFootageHeight, veil);
  QFont small = font();
  small.setPixelSize(11);
  painter.setFont(small);
  painter.setPen(ink_of(Tone::kQuiet));
  paint_scale(painter);
  paint_legend(painter);
  painter.fillRect(x_of(position_) - 2, kFootageTop - 4, 5, kScaleTop - kFootageTop + 4, Qt::white);
  painter.fillRect(x_of(position_) - 1, kFootageTop - 4, 3, kScaleTop - kFootageTop + 4, Qt::black);
}

void TimelineBar::paint_events(QPainter& painter, const std::vector<Event>& events) const {
  const auto fill = [&](const Event& event, int top, int high, const QColor& colour) {
    painter.fillRect(stretch(event.at, event.at + event.length, top, high), colour);
  };
  painter.setPen(Qt::NoPen);
  painter.setBrush(colour_of(Tone::kCaution));
  for (const auto& event : events) {
    if (event.at + event.length < timeline_.begin() || event.at > timeline_.end()) continue;
    const int x = x_of(event.at);
    switch (event.kind) {
      case Event::Kind::kLinkDown: fill(event, kOutageTop, kThinLane, colour_of(Tone::kBad)); break;
      case Event::Kind::kPitCall: fill(event, kCallTop, kThinLane, colour_of(Tone::kGood)); break;
      case Event::Kind::kDriverCall: fill(event, kCallTop, kThinLane, kDriverCall); break;
      case Event::Kind::kMark:
        painter.drawPolygon(QPolygon({{x - 7, kMarkTop}, {x + 7, kMarkTop}, {x, kFootageTop}}));
        break;
      case Event::Kind::kAlarm:
        fill(event, kMarkTop + 4, 3, kAlarmInk);
        painter.fillRect(x - 2, kMarkTop, 5, kFootageTop - 1, kAlarmInk);
        break;
      default: break;
    }
  }
}

void TimelineBar::paint_scale(QPainter& painter) const {
  const auto least = (timeline_.end() - timeline_.begin()) * 70 / width();
  Duration step = std::chrono::ceil<std::chrono::hours>(least);
  for (const auto seconds : {1800s, 600s, 300s, 120s, 60s, 30s, 10s, 5s, 2s, 1s})
    step = seconds >= least ? seconds : step;
  for (auto at = (timeline_.begin() + step - 1us) / step * step; at <= timeline_.end();
       at += step) {
    painter.drawLine(x_of(at), kScaleTop - 1, x_of(at), kScaleTop + 12);
    if (x_of(at) < width() - 45) painter.drawText(x_of(at) + 3, kScaleTop + 11, qt(clock_text(at)));
  }
}

void TimelineBar::paint_legend(QPainter& painter) const {
  int x = kSide;
  for (const auto& [name, colour] : {std::pair{"Car's recording", colour_of(Tone::kAccent)},
                                     {"Received live", kLiveCopy},
                                     {"No link", colour_of(Tone::kBad)},
                                     {"Pit call", colour_of(Tone::kGood)},
                                     {"Driver call", kDriverCall},
                                     {"Mark", colour_of(Tone::kCaution)},
                                     {"Alarm", kAlarmInk}}) {
    painter.fillRect(x, kLegendTop + 3, 10, 10, colour);
    painter.drawText(x + 14, kLegendTop + 12, name);
    x += 30 + painter.fontMetrics().horizontalAdvance(name);
  }
}

}  // namespace pitlink::pit
