#include "pit/ui/keyboard.h"

#include <QAbstractButton>
#include <QApplication>
#include <QKeyEvent>
#include <QLabel>
#include <QLineEdit>
#include <QPlainTextEdit>

#include "pit/desktop/key_places.h"

namespace pitlink::pit {
namespace {

/// Qt does this by itself only if one of the user's layouts is Latin.
bool use_mnemonic(QWidget& window, const QKeySequence& keys) {
  for (auto* widget : window.findChildren<QWidget*>()) {
    if (widget->window() != &window || !widget->isVisible() || !widget->isEnabled()) continue;
    if (auto* button = qobject_cast<QAbstractButton*>(widget);
        button != nullptr && button->shortcut() == keys) {
      button->animateClick();
      return true;
    }
    if (auto* label = qobject_cast<QLabel*>(widget);
        label != nullptr && label->buddy() != nullptr &&
        QKeySequence::mnemonic(label->text()) == keys) {
      label->buddy()->setFocus(Qt::ShortcutFocusReason);
      return true;
    }
  }
  return false;
}

}  // namespace

int latin_key(const QKeyEvent& key) {
  const auto letter = latin_letter_for(static_cast<char32_t>(key.key()), key.nativeScanCode());
  return letter ? *letter : key.key();
}

bool press_as_latin(QWidget& target, const QKeyEvent& key) {
  const int letter = latin_key(key);
  if (key.type() != QEvent::KeyPress || letter == key.key()) return false;
  if (key.modifiers().testFlag(Qt::AltModifier))
    return use_mnemonic(*target.window(), QKeySequence(static_cast<int>(Qt::ALT) | letter));
  const bool command = key.modifiers().testFlag(Qt::ControlModifier);
  if (!command && !target.inputMethodHints().testFlag(Qt::ImhLatinOnly)) return false;
  QKeyEvent latin(QEvent::KeyPress, letter, key.modifiers(),
                  command ? QString() : QString(QChar(letter).toLower()));
  QApplication::sendEvent(&target, &latin);
  return true;
}

bool typing_text() {
  const auto* field = qobject_cast<QLineEdit*>(QApplication::focusWidget());
  return (field != nullptr && !field->isReadOnly()) ||
         qobject_cast<QPlainTextEdit*>(QApplication::focusWidget()) != nullptr;
}

}  // namespace pitlink::pit
