// The layout's numbers and scrolling plots. It paints only those in view, and without smoothing, so
// that fifty of them do not hold up the picture.
#pragma once

#include <QWidget>

#include "pit/data/dashboard.h"

namespace pitlink::pit {

class GaugeBoard : public QWidget {
 public:
  void show_gauges(std::vector<Gauge> gauges);

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  [[nodiscard]] std::vector<QRect> places() const;

  std::vector<Gauge> gauges_;
};

}  // namespace pitlink::pit
