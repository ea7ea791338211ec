// The fields for the pictures that the pit asks of the car.
#pragma once

#include <QWidget>
#include <functional>

#include "pit/control/controller.h"

class QComboBox;
class QDoubleSpinBox;
class QFormLayout;
class QLabel;
class QSpinBox;

namespace pitlink::pit {

class PicturePanel : public QWidget {
 public:
  explicit PicturePanel(Controller& controller);

  void show_settings(const Settings& settings);
  /// Adds the camera's sizes and rates to the choices.
  void offer(const std::vector<CameraMode>& modes);

 private:
  void fill_sizes();
  void fill_fields();
  void read_fields();

  Controller& controller_;
  Settings settings_;  ///< That the fields show.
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
