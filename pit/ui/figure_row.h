// Below the live picture: its age, rate and size, and the buttons. Where it is narrow, the figures
// give way from the right.
#pragma once

#include <QWidget>

#include "pit/control/pit_state.h"

class QLabel;

namespace pitlink::pit {

class FigureRow : public QWidget {
 public:
  explicit FigureRow(std::initializer_list<QWidget*> buttons);

  /// `display_delay` is what painting adds to the picture's age.
  void show_state(const PitState& state, Duration display_delay);

 protected:
  void resizeEvent(QResizeEvent* event) override;

 private:
  std::array<QLabel*, 4> figures_{};
  std::vector<QWidget*> buttons_;
};

}  // namespace pitlink::pit
