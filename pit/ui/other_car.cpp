#include "pit/ui/other_car.h"

#include <QPainter>

#include "pit/words/verdicts.h"
#include "pit/words/wording.h"

namespace pitlink::pit {

OtherCar::OtherCar(QWidget* parent, std::function<void()> on_click)
    : on_click_(std::move(on_click)) {
  setParent(parent);
  setAccessibleName("Other car");
  setFixedSize(240, 135);
  setAttribute(Qt::WA_NoMousePropagation);
  setCursor(Qt::PointingHandCursor);
  setToolTip("Click, or press O, to watch and speak to this car");
  hide();
}

void OtherCar::show_state(const PitState* state) {
  setVisible(state != nullptr);
  if (state == nullptr) return;
  move(10, 10);
  const auto verdict = picture_verdict(*state);
  set_caption({qt(verdict.text.substr(0, verdict.text.find(':'))), "", verdict.tone});
  const bool alarm = !state->sensors.alarms.empty();
  const bool speaking = state->radio.received_level > 0.03F;
  title_ = {car_title(state->line.car_number, state->line.car_name) + (alarm      ? ": ALARM"
                                                                       : speaking ? ": speaking"
                                                                                  : ""),
            alarm      ? Tone::kBad
            : speaking ? Tone::kAccent
                       : Tone::kPlain};
  update();
}

void OtherCar::paintEvent(QPaintEvent* event) {
  PictureView::paintEvent(event);
  QPainter painter(this);
  const QRect bar(0, 0, width(), 22);
  painter.fillRect(bar, colour_of(title_.tone));
  painter.setPen(Qt::white);
  painter.setFont(font_of(14));
  painter.drawText(bar, Qt::AlignCenter, qt(title_.text));
  painter.drawRect(rect().adjusted(0, 0, -1, -1));
}

}  // namespace pitlink::pit
