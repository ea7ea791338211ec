// The radio's settings, on the car and here.
#pragma once

#include <QWidget>
#include <functional>

#include "pit/control/controller.h"

class QCheckBox;
class QComboBox;
class QFormLayout;
class QSlider;

namespace pitlink::pit {

class RadioPanel : public QWidget {
 public:
  explicit RadioPanel(Controller& controller);

  void show_settings(const Settings& settings);

 protected:
  /// Both look for devices again: when the panel shows, and before one of their lists is used.
  void showEvent(QShowEvent* event) override;
  bool eventFilter(QObject* target, QEvent* event) override;

 private:
  QSlider* add_volume(const QString& text, int percent);
  void list_devices(const RadioDevices& chosen);
  void read_fields();
  [[nodiscard]] RadioDevices devices() const { return controller_.state().sound.devices; }

  Controller& controller_;
  std::optional<Settings> shown_;
  bool showing_ = false;
  QFormLayout* form_;
  QComboBox* codec_;
  QComboBox* sample_rate_;
  QComboBox* talk_;
  QComboBox* microphone_;
  QComboBox* speaker_;
  QSlider* earpiece_ = nullptr;
  QSlider* volume_ = nullptr;
  std::vector<std::pair<bool Settings::*, QCheckBox*>> switches_;
};

}  // namespace pitlink::pit
