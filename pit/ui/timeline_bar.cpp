#include "pit/ui/timeline_bar.h"

#include <QMouseEvent>
#include <QPainter>

#include "pit/ui/style.h"
#include "pit/words/clock_text.h"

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
  setFixedHeight(90);
  setCursor(Qt::PointingHandCursor);
  setFocusPolicy(Qt::ClickFocus);
}

void TimelineBar::show_timeline(const Timeline& timeline) {
  timeline_ = timeline;
  update();
}

void TimelineBar::show_position(Duration position) {
  if (x_of(position_) != x_of(position)) update();
  position_ = position;
}

void TimelineBar::show_range(TimeRange range) {
  range_ = range;
  update();
}

int TimelineBar::x_of(Duration at) const {
  const auto length = std::max<Duration>(timeline_.end() - timeline_.begin(), 1ms);
  const auto offset =
      std::clamp(at, timeline_.begin(), timeline_.begin() + length) - timeline_.begin();
  return kSide + static_cast<int>(offset * (width() - 2 * kSide) / length);
}

void TimelineBar::mousePressEvent(QMouseEvent* event) { mouseMoveEvent(event); }

void TimelineBar::mouseMoveEvent(QMouseEvent* event) {
  on_seek_(timeline_.begin() +
           (timeline_.end() - timeline_.begin()) * (event->x() - kSide) / (width() - 2 * kSide));
}

void TimelineBar::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  const auto fill = [&](Duration from, Duration to, int top, int high, const QColor& colour) {
    painter.fillRect(x_of(from), top, std::max(x_of(to) - x_of(from), 2), high, colour);
  };
  constexpr int kFootageHeight = kOutageTop - kFootageTop - 2;
  painter.fillRect(kSide, kFootageTop, width() - 2 * kSide, kFootageHeight, QColor("#d3d9df"));
  if (timeline_.spans.empty()) return;
  for (const auto& span : timeline_.spans) {
    fill(span.from, span.to + 100ms, kFootageTop, kFootageHeight,
         span.origin == Origin::kCar ? colour_of(Tone::kAccent) : kLiveCopy);
  }
  painter.setPen(Qt::NoPen);
  painter.setBrush(colour_of(Tone::kCaution));
  for (const auto& event : timeline_.events) {
    if (event.at + event.length < timeline_.begin() || event.at > timeline_.end()) continue;
    const int x = x_of(event.at);
    switch (event.kind) {
      case Event::Kind::kLinkDown:
        fill(event.at, event.at + event.length, kOutageTop, kThinLane, colour_of(Tone::kBad));
        break;
      case Event::Kind::kPitCall:
        fill(event.at, event.at + event.length, kCallTop, kThinLane, colour_of(Tone::kGood));
        break;
      case Event::Kind::kDriverCall:
        fill(event.at, event.at + event.length, kCallTop, kThinLane, kDriverCall);
        break;
      case Event::Kind::kMark:
        painter.drawPolygon(QPolygon({{x - 7, kMarkTop}, {x + 7, kMarkTop}, {x, kFootageTop}}));
        break;
      case Event::Kind::kAlarm:
        fill(event.at, event.at + event.length, kMarkTop + 4, 3, kAlarmInk);
        painter.fillRect(x - 2, kMarkTop, 5, kFootageTop - 1, kAlarmInk);
        break;
      default: break;
    }
  }
  const QColor veil(150, 154, 160, 215);
  if (range_.from > timeline_.begin())
    fill(timeline_.begin(), range_.from, kFootageTop, kFootageHeight, veil);
  if (range_.to < timeline_.end())
    fill(range_.to, timeline_.end(), kFootageTop, kFootageHeight, veil);
  QFont small = font();
  small.setPixelSize(11);
  painter.setFont(small);
  painter.setPen(colour_of(Tone::kQuiet));
  paint_scale(painter);
  paint_legend(painter);
  painter.fillRect(x_of(position_) - 2, kFootageTop - 4, 5, kScaleTop - kFootageTop + 4, Qt::white);
  painter.fillRect(x_of(position_) - 1, kFootageTop - 4, 3, kScaleTop - kFootageTop + 4, Qt::black);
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
