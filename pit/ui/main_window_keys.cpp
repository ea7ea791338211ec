// What the keyboard does in the main window.
#include <QApplication>
#include <QKeyEvent>
#include <QPushButton>

#include "pit/control/camera_choice.h"
#include "pit/ui/keyboard.h"
#include "pit/ui/live_page.h"
#include "pit/ui/main_window.h"
#include "pit/ui/review_page.h"
#include "pit/ui/room/data_window.h"
#include "pit/ui/room/key_list.h"
#include "pit/ui/room/view_menu.h"
#include "pit/ui/speak_panel.h"

namespace pitlink::pit {

bool MainWindow::eventFilter(QObject* target, QEvent* event) {
  if (event->type() == QEvent::ApplicationDeactivate) radio_->let_go();
  const bool is_key = event->type() == QEvent::KeyPress || event->type() == QEvent::KeyRelease;
  auto* widget = qobject_cast<QWidget*>(target);
  if (!is_key || widget == nullptr) return false;
  const auto& key = *static_cast<QKeyEvent*>(event);  // NOLINT(*-static-cast-downcast)
  if (key.key() == Qt::Key_F9) return on_speak_key(key);
  const bool in_dialog = QApplication::activeModalWidget() != nullptr;
  if (key.key() == Qt::Key_Space) {
    if (!in_dialog && !typing_text()) return on_speak_key(key);
    // The focus may have moved here since the key went down.
    if (key.type() == QEvent::KeyRelease && !key.isAutoRepeat())
      radio_->hold(SpeakPanel::Hand::kSpaceBar, false);
    return false;
  }
  const bool ours = widget->window() == this || widget->window() == second_window_.get();
  return press_as_latin(*widget, key) || (ours && !in_dialog && on_key(key));
}

bool MainWindow::on_speak_key(const QKeyEvent& key) {
  const bool down = key.type() == QEvent::KeyPress;
  const bool space = key.key() == Qt::Key_Space;
  // On a busy machine Qt takes a repeat for a new press, which must not reach the other driver. The
  // X server gives both halves of a repeat one time, which no finger can.
  if (!down) speak_key_up_at_ms_ = key.timestamp();
  const bool still_held = down && speak_key_spent_ && key.timestamp() == speak_key_up_at_ms_;
  if (key.isAutoRepeat() || still_held) return true;
  if (down) speak_key_spent_ = false;
  const bool has_car = controller_.state().chosen.has_value();
  // With no car to speak to, the space bar does what it does in any player.
  if (!has_car && down && space && reviewing()) review_->press(Qt::Key_K, false);
  if (has_car) radio_->hold(space ? SpeakPanel::Hand::kSpaceBar : SpeakPanel::Hand::kF9, down);
  return true;
}

bool MainWindow::on_key(const QKeyEvent& event) {
  if (event.type() == QEvent::KeyPress && event.matches(QKeySequence::Undo) && !typing_text()) {
    if (reviewing()) {
      review_->undo_lines();
    } else {
      controller_.library().layouts().of()->undo_lines();
    }
    return true;
  }
  if (event.type() != QEvent::KeyPress ||
      (event.modifiers() & (Qt::AltModifier | Qt::ControlModifier)) != 0)
    return false;
  const int key = latin_key(event);
  const bool shift = event.modifiers().testFlag(Qt::ShiftModifier);
  const bool arrow = key >= Qt::Key_Left && key <= Qt::Key_Down;
  const bool action = (key >= Qt::Key_A && key <= Qt::Key_Z) || key >= Qt::Key_F1;
  if (typing_text() && key < Qt::Key_F1) return false;
  if (event.isAutoRepeat() && !arrow) return action;
  switch (key) {
    case Qt::Key_Q: controller_.hush(); return true;
    case Qt::Key_W: share(); return true;
    case Qt::Key_F1: show_page(false); return true;
    case Qt::Key_F2: show_page(true); return true;
    case Qt::Key_F3: view_menu_->show_next_page(); return true;
    case Qt::Key_Question: show_key_list(this); return true;
    case Qt::Key_F5: controller_.press_start(); return true;
    case Qt::Key_F11: toggle_full_screen(); return true;
    case Qt::Key_Escape:
      if (!live_->replaying() && isFullScreen()) toggle_full_screen();
      live_->return_to_live();
      return true;
    default: return reviewing() ? review_->press(key, shift) : on_live_key(key, shift);
  }
}

bool MainWindow::on_live_key(int key, bool shift) {
  const auto car = controller_.state().chosen;
  const int cameras = std::max(car ? static_cast<int>(car->cameras.size()) : 0, 1);
  switch (key) {
    case Qt::Key_M: live_->mark(shift); break;
    case Qt::Key_R: live_->replay(); break;
    case Qt::Key_L: live_->return_to_live(); break;
    case Qt::Key_S: live_->save_picture(); break;
    case Qt::Key_A: controller_.say_again(); break;
    case Qt::Key_C: controller_.check_radio(); break;
    case Qt::Key_V:
      controller_.change_settings([&](Settings& settings) { show_next_camera(settings, cameras); });
      break;
    case Qt::Key_P:
      controller_.change_settings([&](Settings& settings) { toggle_inset(settings, cameras); });
      break;
    case Qt::Key_X:
      controller_.change_settings([](Settings& settings) { settings.enhance = {}; });
      break;
    case Qt::Key_O: exchange_cars(); break;
    case Qt::Key_T: live_->toggle_data(); break;
    case Qt::Key_G: live_->choose_signals(); break;
    case Qt::Key_D: live_->set_overlay(!live_->overlay()); break;
    default: return false;
  }
  return true;
}

}  // namespace pitlink::pit
