// A level meter, from -50 dB to full scale.
#pragma once

#include <QWidget>

namespace pitlink::pit {

class LevelBar : public QWidget {
 public:
  LevelBar();

  /// `level` is a peak from 0 to 1. A level that is not going anywhere is drawn grey.
  void show_level(float level, bool active);

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  int lit_ = 0;
  bool active_ = false;
};

}  // namespace pitlink::pit
