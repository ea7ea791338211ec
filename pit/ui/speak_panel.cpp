#include "pit/ui/speak_panel.h"

#include <QCheckBox>
#include <QGridLayout>
#include <QLabel>
#include <QPushButton>

#include "pit/ui/level_bar.h"
#include "pit/ui/style.h"
#include "pit/words/verdicts.h"
#include "proto/note_change.h"

namespace pitlink::pit {

SpeakPanel::SpeakPanel(Controller& controller)
    : controller_(controller),
      speak_(
          make_button("Speak", "Hold this or the space bar. F9 also works while typing.", "big")),
      driver_level_(new LevelBar),
      pit_level_(new LevelBar),
      call_(make_label("strong")),
      duplex_(new QCheckBox("&Hear driver while speaking")),
      again_(make_button("Say again", "Play the driver's last call again (A)")) {
  auto* check = make_button("Radio check", "Send a tone to the car and back (C)");
  connect(again_, &QPushButton::clicked, [this] { controller_.say_again(); });
  connect(check, &QPushButton::clicked, [this] { controller_.check_radio(); });
  speak_->setFixedSize(190, 104);
  set_tone(*speak_, Tone::kAccent);
  duplex_->setChecked(controller.state().sound.duplex);
  duplex_->setFocusPolicy(Qt::NoFocus);
  duplex_->setToolTip("For a headset. With a loudspeaker, the driver would hear an echo.");
  call_->setFixedWidth(240);
  auto* grid = new QGridLayout(this);
  grid->setContentsMargins(0, 0, 0, 0);
  grid->setVerticalSpacing(3);
  grid->setHorizontalSpacing(10);
  grid->addWidget(speak_, 0, 0, 4, 1);
  grid->addWidget(make_label("", "Driver"), 0, 1);
  grid->addWidget(driver_level_, 0, 2);
  grid->addWidget(make_label("", "Pit"), 1, 1);
  grid->addWidget(pit_level_, 1, 2);
  grid->addWidget(call_, 2, 1, 1, 2);
  grid->addWidget(duplex_, 3, 1, 1, 2);
  grid->addWidget(again_, 0, 3, 2, 1);
  grid->addWidget(check, 2, 3, 2, 1);
  grid->setColumnStretch(2, 1);
  connect(speak_, &QPushButton::pressed, [this] { hold(Hand::kMouse, true); });
  connect(speak_, &QPushButton::released, [this] {
    hold(Hand::kMouse, false);
    hold(Hand::kCommandLine, false);
  });
  connect(duplex_, &QCheckBox::toggled, [this](bool duplex) {
    auto sound = controller_.state().sound;
    sound.duplex = duplex;
    controller_.set_sound(sound);
  });
}

void SpeakPanel::hold(Hand hand, bool down) {
  const auto bit = static_cast<unsigned>(hand);
  hands_ = down ? hands_ | bit : hands_ & ~bit;
  speak_->setText(speaking() ? "Speaking" : "Speak");
  set_tone(*speak_, speaking() ? Tone::kBad : Tone::kAccent);
  controller_.speak_here(speaking());
}

void SpeakPanel::let_go() {
  hold(Hand::kMouse, false);
  hold(Hand::kSpaceBar, false);
  hold(Hand::kF9, false);
}

void SpeakPanel::show_state(const PitState& state, const std::optional<Talker>& talker) {
  driver_level_->show_level(state.radio.received_level, duplex_->isChecked() || !talker);
  pit_level_->show_level(state.radio.microphone_level, talker.has_value());
  again_->setEnabled(state.radio.has_last_call);
  if (note_change(check_, state.radio.check)) check_shown_until_ = state.at + 8s;
  if (speaking()) check_shown_until_ = {};
  if (talker && !talker->is_here()) {
    const auto words = talker->name + " is speaking";
    return show_verdict(*call_, {words, speaking() ? Tone::kBad : Tone::kAccent, words});
  }
  show_verdict(*call_, state.at < check_shown_until_ ? check_verdict(state.radio.check)
                                                     : call_verdict(state));
}

}  // namespace pitlink::pit
