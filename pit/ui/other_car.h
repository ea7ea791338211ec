// The second car, small in a corner of the picture. A click makes it the chosen one.
#pragma once

#include "pit/control/pit_state.h"
#include "pit/ui/picture_view.h"

namespace pitlink::pit {

class OtherCar : public PictureView {
 public:
  OtherCar(QWidget* parent, std::function<void()> on_click);

  /// Null while there is no second car.
  void show_state(const PitState* state);

 protected:
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* /*event*/) override { on_click_(); }

 private:
  std::function<void()> on_click_;
  Verdict title_;
};

}  // namespace pitlink::pit
