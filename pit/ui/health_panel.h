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
  QLabel* add_row(const QString& name);
  void add_heading(const QString& text);
  void show_car(const PitState& state);

  QFormLayout* form_;
  QLabel* camera_;
  QLabel* car_microphone_;
  QLabel* reference_;
  QLabel* button_;
  QLabel* earpiece_;
  QLabel* car_recording_;
  QLabel* wifi_;
  QLabel* sound_;
  QLabel* recording_;
  QLabel* copy_;
};

}  // namespace pitlink::pit
