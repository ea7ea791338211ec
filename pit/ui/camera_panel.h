// Which cameras are shown, the contrast enhancement, and the shown camera's own controls.
#pragma once

#include <QWidget>
#include <functional>

#include "pit/pit_state.h"
#include "proto/command.h"

class QCheckBox;
class QComboBox;
class QFormLayout;
class QLabel;
class QPushButton;

namespace pitlink::pit {

class ControlList;

class CameraPanel : public QWidget {
 public:
  /// `on_change` is called after each change of the settings by the user.
  CameraPanel(const Settings& settings, std::function<void()> on_change,
              const std::function<void(Command)>& send);

  /// Fills in this panel's part.
  void write_to(Settings& settings) const;
  void show_state(const PitState& state);

  void show_next_camera();
  void toggle_inset();
  void enhance(Region region);

 private:
  void offer_cameras(int count);
  void choose(int camera, int inset);

  std::function<void()> on_change_;
  int camera_;
  int inset_;
  int count_ = 0;
  Region region_;
  QFormLayout* form_;
  QComboBox* camera_choice_;
  QComboBox* inset_choice_;
  QLabel* hint_;
  QPushButton* clear_;
  QCheckBox* average_;
  ControlList* controls_;
};

}  // namespace pitlink::pit
