#include "pit/ui/camera_panel.h"

#include <QCheckBox>
#include <QPushButton>

#include "pit/control/camera_choice.h"
#include "pit/ui/control_list.h"
#include "pit/ui/form.h"
#include "proto/note_change.h"

namespace pitlink::pit {

CameraPanel::CameraPanel(Controller& controller)
    : form_(make_form(this)),
      camera_choice_(make_choice({})),
      inset_choice_(make_choice({})),
      hint_(make_label("small", "Drag over the picture")),
      clear_(make_button("Clear (X)", "Show the picture as it is captured")),
      average_(new QCheckBox("&Average 4 frames against noise")),
      controls_(new ControlList([this, &controller](Command command) {
        command.camera = camera_ <= count_ ? camera_ : 1;
        controller.send(command);
      })) {
  add_row(*form_, "&Show", camera_choice_);
  add_row(*form_, "&Inset", inset_choice_);
  camera_choice_->setToolTip("V shows the next camera");
  inset_choice_->setToolTip("A second camera in a corner (P)");
  auto* row = new QHBoxLayout;
  row->addWidget(hint_);
  row->addWidget(clear_);
  form_->addRow(make_label("", "Contrast"), row);
  form_->addRow(average_);
  form_->addRow(controls_);
  average_->setFocusPolicy(Qt::NoFocus);
  average_->setToolTip("Within the dragged region. It smears whatever moves.");
  offer_cameras(1);

  connect(average_, &QCheckBox::clicked, [&controller](bool on) {
    controller.change_settings([on](Settings& settings) { settings.enhance_average = on; });
  });
  connect(clear_, &QPushButton::clicked, [&controller] {
    controller.change_settings([](Settings& settings) { settings.enhance = {}; });
  });
  connect(camera_choice_, qOverload<int>(&QComboBox::activated), [&controller](int index) {
    controller.change_settings(
        [index](Settings& settings) { choose_cameras(settings, index + 1, settings.inset); });
  });
  connect(inset_choice_, qOverload<int>(&QComboBox::activated), [&controller](int index) {
    controller.change_settings(
        [index](Settings& settings) { choose_cameras(settings, settings.camera, index); });
  });
}

void CameraPanel::offer_cameras(int count) {
  if (!note_change(count_, count)) return;
  camera_choice_->clear();
  inset_choice_->clear();
  inset_choice_->addItem("None");
  for (auto* choice : {camera_choice_, inset_choice_}) {
    for (int number = 1; number <= count; ++number)
      choice->addItem(QString("Camera %1").arg(number));
    choice->setVisible(count > 1);
    form_->labelForField(choice)->setVisible(count > 1);
  }
}

void CameraPanel::show_settings(const Settings& settings) {
  camera_ = settings.camera;
  camera_choice_->setCurrentIndex(camera_ <= count_ ? camera_ - 1 : 0);
  inset_choice_->setCurrentIndex(settings.inset <= count_ ? settings.inset : 0);
  hint_->setVisible(settings.enhance.empty());
  clear_->setVisible(!settings.enhance.empty());
  average_->setChecked(settings.enhance_average);
}

void CameraPanel::show_state(const PitState& state) {
  if (state.cameras.empty()) return;
  offer_cameras(static_cast<int>(state.cameras.size()));
  controls_->show_controls(state.cameras.at(camera_ <= count_ ? camera_ - 1 : 0));
}

}  // namespace pitlink::pit
