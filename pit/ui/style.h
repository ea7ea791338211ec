// The window's look: dark on light with strong colours, which holds up best in sunlight, or light
// on dark for a garage at night.
#pragma once

#include <QColor>
#include <QFont>
#include <QString>
#include <QWidget>
#include <functional>

#include "common/words/verdict.h"

class QLabel;
class QMenu;
class QPushButton;
class QToolButton;

namespace pitlink::pit {

enum class Surface : unsigned char { kWindow, kCard, kStale, kRule };

/// To fill an area that carries white text.
[[nodiscard]] QColor colour_of(Tone tone);
[[nodiscard]] QColor colour_of(Surface surface);
/// For text and lines on a surface.
[[nodiscard]] QColor ink_of(Tone tone);
/// Of the curves in one plot, in turn.
[[nodiscard]] QColor series_colour(std::size_t index);
[[nodiscard]] QColor other_lap_colour();
[[nodiscard]] bool is_dark();

[[nodiscard]] QFont font_of(int pixels, bool bold = true);
void apply_style(bool dark);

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

/// The button opens the menu at once, and keeps this name whatever text it comes to show.
void make_menu_button(QToolButton& button, const QString& text, const QString& tip, QMenu* menu);

/// Asks before something is lost. Enter and Escape both say no.
[[nodiscard]] bool confirm(QWidget* parent, const QString& question, const QString& loss);

void warn(QWidget* parent, const QString& headline, const QString& why);

/// For a tool tip, which Qt reads as markup whenever it looks like it.
[[nodiscard]] QString plain_tip(const QString& text);

/// To four digits, for a scale.
[[nodiscard]] QString number_text(double value);

/// Gives a widget without a text of its own the name that screen readers and the tests know it by.
template <typename Widget>
Widget* named(Widget* widget, const QString& name) {
  widget->setAccessibleName(name);
  return widget;
}
/// Tells them what a widget has drawn. `words` is called only while one of them is there.
void describe(QWidget& widget, const std::function<QString()>& words);

inline QString qt(const std::string& text) { return QString::fromStdString(text); }

}  // namespace pitlink::pit
