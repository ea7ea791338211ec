// Beside the picture: the state of every device, the settings on their tabs, and what the car
// really applied.
#pragma once

#include <QScrollArea>

#include "pit/control/controller.h"

class QLabel;
class QTabWidget;

namespace pitlink::pit {

class CameraPanel;
class CoveragePanel;
class HealthPanel;
class PicturePanel;
class RadioPanel;

class SidePanel : public QScrollArea {
 public:
  explicit SidePanel(Controller& controller);

  void show_settings(const Settings& settings);
  void show_state(const PitState& state);
  /// False while it is hidden, and when one is scrolled out of sight.
  [[nodiscard]] bool shows_every_caution() const;

 protected:
  /// The wheel scrolls the panel. It must not change a setting that it happens to pass over.
  bool eventFilter(QObject* target, QEvent* event) override;

 private:
  /// Follows the fields that come and go with the camera.
  void fit_tabs();

  const Controller& controller_;
  QTabWidget* tabs_;
  PicturePanel* picture_;
  RadioPanel* radio_;
  CameraPanel* camera_;
  QLabel* applied_;
  HealthPanel* health_;
  CoveragePanel* coverage_;
};

}  // namespace pitlink::pit
