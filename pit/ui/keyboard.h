// Makes keys mean the same on every keyboard layout.
#pragma once

class QKeyEvent;
class QWidget;

namespace pitlink::pit {

/// The Qt::Key, with a Greek or Cyrillic letter replaced by the Latin one in its place.
[[nodiscard]] int latin_key(const QKeyEvent& key);

/// For a press that would be lost for want of Latin letters: Alt or Ctrl with a letter, or typing
/// in a field marked Qt::ImhLatinOnly. True when it has been dealt with.
bool press_as_latin(QWidget& target, const QKeyEvent& key);

/// Whether the focus is in a field for free text. A number's field is none: it needs no space.
[[nodiscard]] bool typing_text();

}  // namespace pitlink::pit
