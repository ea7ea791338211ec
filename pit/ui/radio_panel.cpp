#include "pit/ui/radio_panel.h"

#include <QAbstractItemView>
#include <QCheckBox>
#include <QComboBox>
#include <QEvent>
#include <QFormLayout>
#include <QLabel>
#include <QSlider>

#include "pit/desktop/desktop_sound.h"
#include "pit/ui/form.h"
#include "pit/ui/style.h"
#include "proto/note_change.h"

namespace pitlink::pit {
namespace {

constexpr int kVolumeStep = 10;

struct Switch {
  bool Settings::* setting;
  const char* text;
  const char* tip;
};

constexpr std::array<Switch, 5> kSwitches{{
    {&Settings::high_pass, "Cut ru&mble", "A high-pass filter against wind and vibration"},
    {&Settings::denoise, "Cut &noise", "Suppresses steady noise, such as the engine's"},
    {&Settings::auto_gain, "Auto &gain", "Evens out the driver's loudness"},
    {&Settings::limiter, "Ear &limiter", "Keeps the earpiece 6 dB under full scale"},
    {&Settings::link_tones, "Lin&k tones", "Tells the driver when the link is lost and back"},
}};

}  // namespace

RadioPanel::RadioPanel(Controller& controller)
    : controller_(controller),
      form_(make_form(this)),
      codec_(make_choice({"MP3", "Opus"})),
      sample_rate_(make_choice({})),
      talk_(
          make_choice({"As set on the car", "Open microphone", "Voice-operated", "Wheel button"})),
      microphone_(make_choice({})),
      speaker_(make_choice({})) {
  for (const int rate : kSampleRates)
    sample_rate_->addItem(QString("%1 kHz").arg(rate / 1000.0), rate);
  codec_->setToolTip("Opus has less delay");
  const auto state = controller.state();
  list_devices(state.sound.devices);
  microphone_->installEventFilter(this);
  speaker_->installEventFilter(this);

  add_row(*form_, "&Voice", codec_);
  add_row(*form_, "Sam&pling", sample_rate_);
  add_row(*form_, "&Driver", talk_);
  earpiece_ = add_volume("&Earpiece", state.settings.earpiece_percent);
  auto* grid = new QGridLayout;
  grid->setVerticalSpacing(0);
  for (const auto& entry : kSwitches) {
    auto* box = new QCheckBox(entry.text);
    box->setToolTip(entry.tip);
    box->setFocusPolicy(Qt::NoFocus);
    connect(box, &QCheckBox::toggled, [this] { read_fields(); });
    grid->addWidget(box, grid->count() / 2, grid->count() % 2);
    switches_.emplace_back(entry.setting, box);
  }
  form_->addRow(grid);
  add_row(*form_, "Pit m&ic", microphone_);
  add_row(*form_, "Pit &speaker", speaker_);
  volume_ = add_volume("Pit vol&ume", state.sound.volume_percent);
  for (auto* choice : {codec_, sample_rate_, talk_, microphone_, speaker_}) {
    connect(choice, qOverload<int>(&QComboBox::currentIndexChanged), [this] { read_fields(); });
  }
  show_settings(state.settings);
}

QSlider* RadioPanel::add_volume(const QString& text, int percent) {
  auto* slider = new QSlider(Qt::Horizontal);
  slider->setRange(0, kMaxVolumePercent);
  slider->setSingleStep(kVolumeStep);
  slider->setPageStep(2 * kVolumeStep);
  slider->setValue(percent);
  // Only the value that it is let go at is sent.
  slider->setTracking(false);
  auto* figure = make_label("", QString("%1%").arg(percent));
  figure->setFixedWidth(44);
  figure->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
  for (const auto signal : {&QSlider::sliderMoved, &QSlider::valueChanged}) {
    connect(slider, signal, [figure](int value) { figure->setText(QString("%1%").arg(value)); });
  }
  connect(slider, &QSlider::valueChanged, [this] { read_fields(); });
  auto* row = new QHBoxLayout;
  row->addWidget(slider, 1);
  row->addWidget(figure);
  auto* label = make_label("", text);
  label->setBuddy(slider);
  form_->addRow(label, row);
  return slider;
}

void RadioPanel::list_devices(const RadioDevices& chosen) {
  const auto cards = list_desktop_sound_devices();
  for (const auto& [choice, name] :
       {std::pair{microphone_, qt(chosen.microphone)}, {speaker_, qt(chosen.speaker)}}) {
    const QSignalBlocker quiet(choice);
    choice->clear();
    choice->addItem("Automatic", "auto");
    for (const auto& card : cards) {
      if (choice == microphone_ ? card.captures : card.plays)
        choice->addItem(qt(card.description), qt(card.name));
    }
    choice->addItem("None", "none");
    // One that is unplugged, or was named on the command line, stays on the list.
    if (choice->findData(name) < 0) choice->addItem(name, name);
    choice->setCurrentIndex(choice->findData(name));
    // A headset's name tells it from the others only at its full length.
    choice->view()->setMinimumWidth(std::min(choice->view()->sizeHintForColumn(0) + 40, 700));
  }
}

void RadioPanel::showEvent(QShowEvent* /*event*/) { list_devices(devices()); }

bool RadioPanel::eventFilter(QObject* /*target*/, QEvent* event) {
  const bool open = microphone_->view()->isVisible() || speaker_->view()->isVisible();
  if (!open && (event->type() == QEvent::MouseButtonPress || event->type() == QEvent::KeyPress))
    list_devices(devices());
  return false;
}

void RadioPanel::show_settings(const Settings& settings) {
  if (!note_change(shown_, settings)) return;
  showing_ = true;
  codec_->setCurrentIndex(settings.voice == "opus" ? 1 : 0);
  sample_rate_->setCurrentIndex(sample_rate_->findData(settings.sample_rate));
  talk_->setCurrentIndex(static_cast<int>(settings.talk));
  earpiece_->setValue(settings.earpiece_percent);
  for (const auto& [setting, box] : switches_) box->setChecked(settings.*setting);
  showing_ = false;
}

void RadioPanel::read_fields() {
  if (showing_) return;
  controller_.change_settings([this](Settings& settings) {
    settings.voice = codec_->currentIndex() == 1 ? "opus" : "mp3";
    settings.sample_rate = sample_rate_->currentData().toInt();
    settings.talk = static_cast<Talk>(talk_->currentIndex());
    settings.earpiece_percent = earpiece_->value();
    for (const auto& [setting, box] : switches_) settings.*setting = box->isChecked();
  });
  auto sound = controller_.state().sound;
  sound.devices.microphone = microphone_->currentData().toString().toStdString();
  sound.devices.speaker = speaker_->currentData().toString().toStdString();
  sound.volume_percent = volume_->value();
  controller_.set_sound(sound);
}

}  // namespace pitlink::pit
