// An outing from end to end: what is recorded, outages, calls, marks and alarms. Click or drag to
// seek.
#pragma once

#include <QWidget>
#include <functional>

#include "pit/options.h"
#include "pit/review/timeline.h"

namespace pitlink::pit {

class TimelineBar : public QWidget {
 public:
  explicit TimelineBar(std::function<void(Duration)> on_seek);

  void show_timeline(const Timeline& timeline);
  void show_position(Duration position);
  /// The part that will be exported.
  void show_range(TimeRange range);

 protected:
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;

 private:
  [[nodiscard]] int x_of(Duration at) const;
  void paint_scale(QPainter& painter) const;
  void paint_legend(QPainter& painter) const;

  std::function<void(Duration)> on_seek_;
  Timeline timeline_;
  Duration position_{};
  TimeRange range_;
};

}  // namespace pitlink::pit
