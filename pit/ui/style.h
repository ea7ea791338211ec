// The window's look: dark on light with strong colours, which holds up best in sunlight.
#pragma once

#include <QColor>
#include <QFont>
#include <QString>

#include "pit/words/verdict.h"

class QApplication;
class QLabel;
class QPushButton;
class QWidget;

namespace pitlink::pit {

[[nodiscard]] QColor colour_of(Tone tone);

[[nodiscard]] QFont font_of(int pixels, bool bold = true);
void apply_style(QApplication& application);

/// Gives a widget the style sheet's look for this tone.
void set_tone(QWidget& widget, Tone tone);

/// Gives a widget another of the style sheet's looks.
void set_role(QWidget& widget, const char* role);

/// Shows the verdict's text in its tone, with its detail as a tool tip.
void show_verdict(QLabel& label, const Verdict& verdict);

/// A label that never reads its text as markup. `role` names its look in the style sheet.
[[nodiscard]] QLabel* make_label(const char* role, const QString& text = {});
/// A button that leaves the keyboard's focus where it is.
[[nodiscard]] QPushButton* make_button(const QString& text, const QString& tip,
                                       const char* role = "");

/// Asks before something is lost. Enter and Escape both say no.
[[nodiscard]] bool confirm(QWidget* parent, const QString& question, const QString& loss);

void warn(QWidget* parent, const QString& headline, const QString& why);

/// For a tool tip, which Qt reads as markup whenever it looks like it.
[[nodiscard]] QString plain_tip(const QString& text);

inline QString qt(const std::string& text) { return QString::fromStdString(text); }

}  // namespace pitlink::pit
