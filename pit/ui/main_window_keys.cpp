// What the keyboard does in the main window.
#include <QApplication>
#include <QKeyEvent>
#include <QPushButton>

#include "pit/ui/camera_panel.h"
#include "pit/ui/live_page.h"
#include "pit/ui/main_window.h"
#include "pit/ui/radio_desk.h"
#include "pit/ui/review_page.h"
#include "pit/ui/side_panel.h"

namespace pitlink::pit {

bool MainWindow::eventFilter(QObject* target, QEvent* event) {
  if (event->type() == QEvent::ApplicationDeactivate) radio_->let_go();
  const bool key = event->type() == QEvent::KeyPress || event->type() == QEvent::KeyRelease;
  const auto* widget = qobject_cast<QWidget*>(target);
  if (!key || widget == nullptr || QApplication::activeModalWidget() != nullptr) return false;
  const auto& pressed = *static_cast<QKeyEvent*>(event);  // NOLINT(*-static-cast-downcast)
  return (widget->window() == this || pressed.key() == Qt::Key_Space) && on_key(pressed);
}

bool MainWindow::on_key(const QKeyEvent& key) {
  const bool down = key.type() == QEvent::KeyPress;
  if (key.key() == Qt::Key_Space) {
    // On a busy machine Qt takes a repeat for a new press, which must not reach the other driver.
    if (!down) space_up_at_ms_ = key.timestamp();
    const bool still_held = down && space_spent_ && key.timestamp() - space_up_at_ms_ < 20;
    if (key.isAutoRepeat() || still_held) return true;
    if (down) space_spent_ = false;
    // With no car to speak to, the space bar does what it does in any player.
    if (!pit() && down && reviewing()) review_->press(Qt::Key_K, false);
    if (pit()) radio_->hold(RadioDesk::Hand::kKeyboard, down);
    return true;
  }
  if (!down || (key.modifiers() & (Qt::AltModifier | Qt::ControlModifier)) != 0) return false;
  const bool arrow = key.key() >= Qt::Key_Left && key.key() <= Qt::Key_Down;
  const bool action = (key.key() >= Qt::Key_A && key.key() <= Qt::Key_Z) || key.key() >= Qt::Key_F1;
  if (key.isAutoRepeat() && !arrow) return action;
  switch (key.key()) {
    case Qt::Key_F1: show_page(false); return true;
    case Qt::Key_F2: show_page(true); return true;
    case Qt::Key_F5: press_start(); return true;
    case Qt::Key_F11: toggle_full_screen(); return true;
    case Qt::Key_Escape:
      if (!live_->replaying() && isFullScreen()) toggle_full_screen();
      live_->return_to_live();
      return true;
    default:
      return reviewing() ? review_->press(key.key(), (key.modifiers() & Qt::ShiftModifier) != 0)
                         : on_live_key(key.key());
  }
}

bool MainWindow::on_live_key(int key) {
  switch (key) {
    case Qt::Key_M: mark(); break;
    case Qt::Key_R: live_->replay(); break;
    case Qt::Key_L: live_->return_to_live(); break;
    case Qt::Key_S: live_->save_picture(); break;
    case Qt::Key_A:
      if (pit()) pit()->radio().replay_last_call();
      break;
    case Qt::Key_C:
      if (pit()) pit()->radio().check();
      break;
    case Qt::Key_V: side_->camera().show_next_camera(); break;
    case Qt::Key_P: side_->camera().toggle_inset(); break;
    case Qt::Key_X: side_->camera().enhance({}); break;
    case Qt::Key_O: exchange_cars(); break;
    case Qt::Key_T: live_->toggle_data(); break;
    case Qt::Key_G: live_->choose_signals(); break;
    case Qt::Key_Q:
      for (auto* each : {pit(), garage_->other()}) {
        if (each != nullptr) each->sensors().hush();
      }
      break;
    case Qt::Key_D: live_->set_overlay(!live_->overlay()); break;
    default: return false;
  }
  return true;
}

}  // namespace pitlink::pit
