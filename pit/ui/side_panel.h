// Beside the picture: the state of every device, the settings on their tabs, and what the car
// really applied.
#pragma once

#include <QScrollArea>
#include <functional>

#include "pit/pit_state.h"
#include "pit/ui/memory.h"
#include "proto/command.h"

class QLabel;
class QTabWidget;

namespace pitlink::pit {

class CameraPanel;
class HealthPanel;
class PicturePanel;
class RadioPanel;

class SidePanel : public QScrollArea {
 public:
  /// `on_change` is called after each change by the user.
  SidePanel(const Memory& memory, const std::function<void()>& on_change,
            const std::function<void(Command)>& send);

  /// Not `running` and `shot`, which are the Start button's.
  [[nodiscard]] Settings settings() const;
  [[nodiscard]] const RadioPanel& radio() const { return *radio_; }
  [[nodiscard]] CameraPanel& camera() const { return *camera_; }
  void show_state(const PitState& state);

 protected:
  /// The wheel scrolls the panel. It must not change a setting that it happens to pass over.
  bool eventFilter(QObject* target, QEvent* event) override;

 private:
  /// Follows the fields that come and go with the camera.
  void fit_tabs();

  QTabWidget* tabs_;
  PicturePanel* picture_;
  RadioPanel* radio_;
  CameraPanel* camera_;
  QLabel* applied_;
  HealthPanel* health_;
};

}  // namespace pitlink::pit
