// Which cameras are shown, the contrast enhancement, and the shown camera's own controls.
#pragma once

#include <QWidget>
#include <functional>

#include "pit/control/controller.h"

class QCheckBox;
class QComboBox;
class QFormLayout;
class QLabel;
class QPushButton;

namespace pitlink::pit {

class ControlList;

class CameraPanel : public QWidget {
 public:
  explicit CameraPanel(Controller& controller);

  void show_settings(const Settings& settings);
  void show_state(const PitState& state);

 private:
  void offer_cameras(int count);

  int camera_ = 1;
  int count_ = 0;
  QFormLayout* form_;
  QComboBox* camera_choice_;
  QComboBox* inset_choice_;
  QLabel* hint_;
  QPushButton* clear_;
  QCheckBox* average_;
  ControlList* controls_;
};

}  // namespace pitlink::pit
