#include "pit/ui/camera_panel.h"

#include <QCheckBox>
#include <QPushButton>

#include "pit/ui/control_list.h"
#include "pit/ui/form.h"

namespace pitlink::pit {

CameraPanel::CameraPanel(const Settings& settings, std::function<void()> on_change,
                         const std::function<void(Command)>& send)
    : on_change_(std::move(on_change)),
      camera_(settings.camera),
      inset_(settings.inset),
      region_(settings.enhance),
      form_(make_form(this)),
      camera_choice_(make_choice({})),
      inset_choice_(make_choice({})),
      hint_(make_label("small", "Drag over the picture")),
      clear_(make_button("Clear (X)", "Show the picture as it is captured")),
      average_(new QCheckBox("&Average 4 frames against noise")),
      controls_(new ControlList([this, send](Command command) {
        command.camera = camera_ <= count_ ? camera_ : 1;
        send(command);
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
  average_->setChecked(settings.enhance_average);
  average_->setFocusPolicy(Qt::NoFocus);
  average_->setToolTip("Within the dragged region. It smears whatever moves.");
  hint_->setVisible(region_.empty());
  clear_->setVisible(!region_.empty());
  offer_cameras(1);

  connect(average_, &QCheckBox::toggled, [this] { on_change_(); });
  connect(clear_, &QPushButton::clicked, [this] { enhance({}); });
  connect(camera_choice_, qOverload<int>(&QComboBox::activated),
          [this](int index) { choose(index + 1, inset_); });
  connect(inset_choice_, qOverload<int>(&QComboBox::activated),
          [this](int index) { choose(camera_, index); });
}

void CameraPanel::offer_cameras(int count) {
  if (std::exchange(count_, count) == count) return;
  camera_choice_->clear();
  inset_choice_->clear();
  inset_choice_->addItem("None");
  for (auto* choice : {camera_choice_, inset_choice_}) {
    for (int number = 1; number <= count; ++number)
      choice->addItem(QString("Camera %1").arg(number));
    choice->setVisible(count > 1);
    form_->labelForField(choice)->setVisible(count > 1);
  }
  camera_choice_->setCurrentIndex(camera_ <= count ? camera_ - 1 : 0);
  inset_choice_->setCurrentIndex(inset_ <= count ? inset_ : 0);
}

void CameraPanel::choose(int camera, int inset) {
  // Choosing the inset's camera for the main picture exchanges the two.
  inset_ = inset != camera ? inset : camera != camera_ ? camera_ : 0;
  const bool other_view = std::exchange(camera_, camera) != camera;
  camera_choice_->setCurrentIndex(camera_ - 1);
  inset_choice_->setCurrentIndex(inset_);
  enhance(other_view ? Region{} : region_);
}

void CameraPanel::show_next_camera() { choose(camera_ % count_ + 1, inset_); }

void CameraPanel::toggle_inset() { choose(camera_, inset_ == 0 ? camera_ % count_ + 1 : 0); }

void CameraPanel::enhance(Region region) {
  region_ = region;
  hint_->setVisible(region.empty());
  clear_->setVisible(!region.empty());
  on_change_();
}

void CameraPanel::write_to(Settings& settings) const {
  settings.camera = camera_;
  settings.inset = inset_;
  settings.enhance = region_;
  settings.enhance_average = average_->isChecked();
}

void CameraPanel::show_state(const PitState& state) {
  if (state.cameras.empty()) return;
  offer_cameras(static_cast<int>(state.cameras.size()));
  controls_->show_controls(state.cameras.at(camera_ <= count_ ? camera_ - 1 : 0));
}

}  // namespace pitlink::pit
