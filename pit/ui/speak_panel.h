// The Speak button, both level meters, what became of the last call, and the radio check.
#pragma once

#include <QWidget>

#include "pit/control/controller.h"

class QCheckBox;
class QLabel;
class QPushButton;

namespace pitlink::pit {

class LevelBar;

class SpeakPanel : public QWidget {
 public:
  enum class Hand : std::uint8_t { kMouse = 1, kSpaceBar = 2, kF9 = 4, kCommandLine = 8 };

  explicit SpeakPanel(Controller& controller);

  /// Speak is down while any hand holds it.
  void hold(Hand hand, bool down);
  /// For when the window loses the focus, and so would miss the release.
  void let_go();

  [[nodiscard]] bool speaking() const { return hands_ != 0; }
  void show_state(const PitState& state, const std::optional<Talker>& talker);

 private:
  Controller& controller_;
  unsigned hands_ = 0;
  QPushButton* speak_;
  LevelBar* driver_level_;
  LevelBar* pit_level_;
  QLabel* call_;
  QCheckBox* duplex_;
  QPushButton* again_;
  CheckResult check_;
  Time check_shown_until_;
};

}  // namespace pitlink::pit
