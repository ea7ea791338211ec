// The fields for the pictures that the pit asks of the car.
#pragma once

#include <QWidget>
#include <functional>

#include "proto/settings.h"

class QComboBox;
class QDoubleSpinBox;
class QFormLayout;
class QLabel;
class QSpinBox;

namespace pitlink::pit {

class PicturePanel : public QWidget {
 public:
  /// `on_change` is called after each change by the user.
  PicturePanel(const Settings& settings, std::function<void()> on_change);

  /// Those that are not this panel's stay as they were given.
  [[nodiscard]] const Settings& settings() const { return settings_; }

  /// Adds the camera's sizes and rates to the choices.
  void offer(const std::vector<CameraMode>& modes);

 private:
  void fill_sizes();
  void show_settings();
  void read_fields();

  Settings settings_;
  std::function<void()> on_change_;
  std::vector<CameraMode> modes_;
  bool showing_ = false;
  int last_quantizer_ = 8;

  QFormLayout* form_;
  QComboBox* mode_;
  QComboBox* codec_;
  QComboBox* size_;
  QDoubleSpinBox* rate_;
  QComboBox* control_;
  QSpinBox* amount_;
  QComboBox* prefer_;
  QLabel* rate_label_ = nullptr;
  QLabel* amount_label_ = nullptr;
};

}  // namespace pitlink::pit
