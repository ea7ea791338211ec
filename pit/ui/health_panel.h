// The state of each device and recording, on the car and here.
#pragma once

#include <QWidget>

#include "pit/pit_state.h"

class QFormLayout;
class QLabel;

namespace pitlink::pit {

class HealthPanel : public QWidget {
 public:
  HealthPanel();

  void show_state(const PitState& state);

 private:
  QFormLayout* form_;
  std::vector<std::string> names_;
  std::vector<QLabel*> values_;
};

}  // namespace pitlink::pit
