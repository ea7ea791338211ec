// A field for each of a camera's own controls, and its presets.
#pragma once

#include <QWidget>
#include <functional>

#include "proto/camera_controls.h"
#include "proto/command.h"

class QLabel;
class QPushButton;

namespace pitlink::pit {

class ControlList : public QWidget {
 public:
  explicit ControlList(std::function<void(Command)> send);

  void show_controls(const CameraControls& camera);

 private:
  void rebuild();
  [[nodiscard]] QWidget* make_field(const CameraControl& control);
  void set(const CameraControl& control, int value);

  std::function<void(Command)> send_;
  CameraControls shown_;
  Time touched_at_;
  QPushButton* short_exposure_;
  QPushButton* reset_;
  QLabel* problem_;
  QWidget* rows_;
  std::vector<QWidget*> fields_;
};

}  // namespace pitlink::pit
