// The Speak button, both level meters, what became of the last call, and the radio check.
#pragma once

#include <QWidget>

#include "pit/pit_state.h"

class QCheckBox;
class QLabel;
class QPushButton;

namespace pitlink::pit {

class LevelBar;

class RadioDesk : public QWidget {
 public:
  enum class Hand : std::uint8_t { kMouse = 1, kSpaceBar = 2, kF9 = 4, kCommandLine = 8 };

  struct Actions {
    std::function<void()> on_change;
    std::function<void()> replay_last_call;
    std::function<void()> check;
  };

  RadioDesk(bool duplex, const Actions& actions);

  /// Speak is down while any hand holds it.
  void hold(Hand hand, bool down);
  /// For when the window loses the focus, and so would miss the release.
  void let_go();

  [[nodiscard]] bool speaking() const { return hands_ != 0; }
  [[nodiscard]] bool duplex() const;
  void show_state(const PitState& state);

 private:
  std::function<void()> on_change_;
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
