// An outing from end to end: what is recorded, outages, calls, marks and alarms. Click or drag to
// seek.
#pragma once

#include <QWidget>
#include <functional>

#include "pit/control/options.h"
#include "pit/outings/footage/timeline.h"

namespace pitlink::pit {

class TimelineBar : public QWidget {
 public:
  explicit TimelineBar(std::function<void(Duration)> on_seek);

  void show_timeline(const Timeline& timeline);
  /// The marks and alarms, which the notes and the limits add to.
  void show_moments(std::vector<Event> moments);
  void set_with_legend(bool with_legend);
  void show_position(Duration position);
  /// The part that will be exported.
  void show_range(TimeRange range);

 protected:
  bool event(QEvent* event) override;
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;

 private:
  [[nodiscard]] int x_of(Duration at) const;
  [[nodiscard]] QRect stretch(Duration from, Duration to, int top, int high) const;
  void paint_events(QPainter& painter, const std::vector<Event>& events) const;
  void paint_scale(QPainter& painter) const;
  void paint_legend(QPainter& painter) const;

  std::function<void(Duration)> on_seek_;
  Timeline timeline_;
  std::vector<Event> moments_;
  Duration position_{};
  TimeRange range_;
};

}  // namespace pitlink::pit
