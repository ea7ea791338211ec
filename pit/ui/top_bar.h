// The car's name, the state of the link, and the window's own buttons.
#pragma once

#include <QWidget>

#include "pit/control/pit_state.h"

class QLabel;
class QMenu;
class QPushButton;
class QToolButton;

namespace pitlink::pit {

class TopBar : public QWidget {
 public:
  struct Actions {
    std::function<void(bool review)> show_page;
    std::function<void()> choose_car;
    std::function<void()> take_over;
    std::function<void()> share;
    std::function<void()> toggle_full_screen;
  };

  explicit TopBar(const Actions& actions);

  /// Null while there is no car to talk to.
  void show_state(const PitState* state);
  void show_page(bool review);
  void set_view_menu(QMenu* menu);

 private:
  QLabel* badge_;
  QLabel* name_;
  QPushButton* take_over_;
  QPushButton* live_;
  QPushButton* review_;
  QToolButton* view_;
};

}  // namespace pitlink::pit
