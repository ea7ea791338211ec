// The radio's settings, on the car and here.
#pragma once

#include <QWidget>
#include <functional>

#include "common/audio/radio_devices.h"
#include "proto/settings.h"

class QCheckBox;
class QComboBox;
class QFormLayout;
class QSlider;

namespace pitlink::pit {

class RadioPanel : public QWidget {
 public:
  /// `on_change` is called after each change by the user.
  RadioPanel(const Settings& settings, const RadioDevices& devices, int volume_percent,
             std::function<void()> on_change);

  /// Fills in the radio's part.
  void write_to(Settings& settings) const;
  [[nodiscard]] RadioDevices devices() const;
  [[nodiscard]] int volume_percent() const;

 protected:
  /// Both look for devices again: when the panel shows, and before one of their lists is used.
  void showEvent(QShowEvent* event) override;
  bool eventFilter(QObject* target, QEvent* event) override;

 private:
  QSlider* add_volume(const QString& text, int percent);
  void list_devices(const RadioDevices& chosen);

  std::function<void()> on_change_;
  bool loop_;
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
