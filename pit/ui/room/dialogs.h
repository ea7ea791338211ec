// Small dialogs and menus that several panels need.
#pragma once

#include <QString>
#include <functional>
#include <string>

#include "common/sys/file.h"

class QMenu;
class QSize;
class QWidget;

namespace pitlink::pit {

/// Asks for a line of text. When `take` throws, the dialog stays open with the text and the reason.
void ask_for_line(QWidget* parent, const QString& title, const QString& label, const QString& text,
                  const std::function<void(const std::string&)>& take);
/// Edits the outing's driver and notes, and saves them.
void ask_for_notes(QWidget* parent, const fs::path& outing);
/// Sets a mark of the outing's notes, or its text. Throws nothing.
void ask_for_mark(QWidget* parent, const fs::path& outing, Duration at, const std::string& text);

/// As large as wanted, if the screen has the room.
void fit_to_screen(QWidget& window, QSize wanted);
/// A menu would take "&" for a shortcut.
[[nodiscard]] QString menu_text(const std::string& text);
/// With its submenus.
void clear_menu(QMenu& menu);

}  // namespace pitlink::pit
