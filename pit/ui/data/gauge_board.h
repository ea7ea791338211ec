// The layout's gauges, in as many columns as there is room for. It paints only those in view, so
// that fifty of them do not hold up the picture.
#pragma once

#include <QWidget>

#include "common/telemetry/channels/dashboard.h"

namespace pitlink::pit {

class GaugeBoard : public QWidget {
 public:
  void show_gauges(std::vector<Gauge> gauges);

 protected:
  bool event(QEvent* event) override;
  void paintEvent(QPaintEvent* event) override;

 private:
  /// `growth` is added to the height of each plot and chart.
  [[nodiscard]] std::vector<QRect> places(int growth) const;
  void lay_out();
  [[nodiscard]] QString tip_at(QPoint point) const;

  std::vector<Gauge> gauges_;
  std::vector<QRect> places_;
};

}  // namespace pitlink::pit
