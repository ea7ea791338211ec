// The state of each device and recording, on the car and here.
#pragma once

#include <QWidget>

#include "pit/control/pit_state.h"

class QFormLayout;
class QLabel;

namespace pitlink::pit {

class HealthPanel : public QWidget {
 public:
  HealthPanel();

  void show_state(const PitState& state);
  /// `view` is an ancestor, within which the panel scrolls.
  [[nodiscard]] bool shows_every_caution_in(const QWidget& view) const;

 private:
  QFormLayout* form_;
  std::vector<std::string> names_;
  std::vector<QLabel*> values_;
  std::vector<const QLabel*> cautions_;
};

}  // namespace pitlink::pit
