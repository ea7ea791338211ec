// The fields for what the pit asks of the car, and a line on what the car made of it.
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

class SettingsPanel : public QWidget {
 public:
  /// `on_change` is called after each change by the user.
  SettingsPanel(const Settings& settings, std::function<void()> on_change);

  /// `running` and `shot` stay as they were given: they are not this panel's.
  [[nodiscard]] const Settings& settings() const { return settings_; }

  void show_applied(const std::optional<Applied>& applied);

 private:
  QLabel* add_row(const QString& text, QWidget* field);
  void fill_sizes();
  void show_settings();
  void read_fields();

  Settings settings_;
  std::function<void()> on_change_;
  std::optional<Applied> applied_;
  bool showing_ = false;
  int last_quantizer_ = 8;

  QFormLayout* form_;
  QComboBox* mode_;
  QComboBox* size_;
  QDoubleSpinBox* rate_;
  QComboBox* control_;
  QSpinBox* amount_;
  QComboBox* prefer_;
  QComboBox* sample_rate_;
  QLabel* rate_label_ = nullptr;
  QLabel* amount_label_ = nullptr;
  QLabel* applied_label_;
};

}  // namespace pitlink::pit
