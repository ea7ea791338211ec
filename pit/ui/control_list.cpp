#include "pit/ui/control_list.h"

#include <QCheckBox>
#include <QPushButton>
#include <QSlider>

#include "common/sys/clock.h"
#include "pit/ui/form.h"

namespace pitlink::pit {
namespace {

// For the car's answer to a change. Until then the field keeps what the engineer chose.
constexpr Duration kAnswerTime = 700ms;

bool same_fields(const CameraControl& one, const CameraControl& other) {
  return std::tie(one.id, one.lowest, one.highest, one.choices) ==
         std::tie(other.id, other.lowest, other.highest, other.choices);
}

void show_value(QWidget& field, const CameraControl& control) {
  const QSignalBlocker quiet(&field);
  field.setEnabled(!control.inactive);
  field.setToolTip(plain_tip(
      QString("%1: %2 (usually %3)")
          .arg(qt(control.name), QString::number(control.value), QString::number(control.usual))));
  if (auto* box = qobject_cast<QCheckBox*>(&field)) box->setChecked(control.value != 0);
  if (auto* menu = qobject_cast<QComboBox*>(&field))
    menu->setCurrentIndex(menu->findData(control.value));
  if (auto* slider = qobject_cast<QSlider*>(&field); slider != nullptr && !slider->isSliderDown())
    slider->setValue(control.value);
}

}  // namespace

ControlList::ControlList(std::function<void(Command)> send)
    : send_(std::move(send)),
      short_exposure_(
          make_button("Short &exposure", "About 2 ms, against motion blur. It needs daylight.")),
      reset_(make_button("&Reset", "Put every control back to the camera's default")),
      problem_(make_label("small")),
      rows_(new QWidget) {
  auto* presets = new QHBoxLayout;
  presets->addWidget(short_exposure_);
  presets->addWidget(reset_);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(0, 4, 0, 0);
  column->addLayout(presets);
  column->addWidget(problem_);
  column->addWidget(rows_);
  problem_->setWordWrap(true);
  connect(short_exposure_, &QPushButton::clicked,
          [this] { send_({Command::Action::kShortExposure}); });
  connect(reset_, &QPushButton::clicked, [this] { send_({Command::Action::kResetControls}); });
  show_controls({});
}

void ControlList::show_controls(const CameraControls& camera) {
  const auto before = std::exchange(shown_, camera);
  if (!std::ranges::equal(before.controls, camera.controls, same_fields)) rebuild();
  short_exposure_->setEnabled(camera.short_exposure);
  reset_->setEnabled(!camera.controls.empty());
  show_verdict(*problem_, camera.controls.empty()
                              ? Verdict{"This camera has no controls", Tone::kQuiet}
                              : Verdict{sentence(camera.problem), Tone::kBad});
  problem_->setVisible(!problem_->text().isEmpty());
  if (now() - touched_at_ < kAnswerTime) return;
  for (std::size_t index = 0; index < fields_.size(); ++index)
    show_value(*fields_[index], camera.controls[index]);
}

void ControlList::rebuild() {
  delete std::exchange(rows_, new QWidget);
  layout()->addWidget(rows_);
  auto* form = make_form(rows_);
  form->setContentsMargins(0, 0, 0, 0);
  fields_.clear();
  touched_at_ = {};
  for (const auto& control : shown_.controls) {
    auto* label = make_label("small", qt(control.name));
    label->setWordWrap(true);
    label->setFixedWidth(120);
    form->addRow(label, fields_.emplace_back(make_field(control)));
  }
}

QWidget* ControlList::make_field(const CameraControl& control) {
  if (!control.choices.empty()) {
    auto* menu = make_choice({});
    for (const auto& choice : control.choices) menu->addItem(qt(choice.name), choice.value);
    connect(menu, qOverload<int>(&QComboBox::activated),
            [this, menu, control] { set(control, menu->currentData().toInt()); });
    menu->setFocusPolicy(Qt::StrongFocus);
    return menu;
  }
  if (control.lowest == 0 && control.highest == 1) {
    auto* box = new QCheckBox;
    box->setFocusPolicy(Qt::NoFocus);
    connect(box, &QCheckBox::toggled, [this, control](bool on) { set(control, on ? 1 : 0); });
    return box;
  }
  auto* slider = new QSlider(Qt::Horizontal);
  slider->setRange(control.lowest, control.highest);
  slider->setSingleStep(control.step);
  slider->setPageStep(std::max(control.highest / 10 - control.lowest / 10, control.step));
  connect(slider, &QSlider::valueChanged, [this, control](int value) { set(control, value); });
  return slider;
}

void ControlList::set(const CameraControl& control, int value) {
  touched_at_ = now();
  send_({.action = Command::Action::kSetControl, .control = control.id, .value = value});
}

}  // namespace pitlink::pit
