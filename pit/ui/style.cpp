#include "pit/ui/style.h"

#include <QAccessible>
#include <QApplication>
#include <QLabel>
#include <QMessageBox>
#include <QPushButton>
#include <QStyle>
#include <QToolButton>
#include <array>
#include <cmath>

namespace pitlink::pit {
namespace {

// In the order of Tone. Each is dark enough to carry white text.
constexpr std::array kColours{"#14181d", "#56606b", "#0b7a34", "#a85400", "#c4161c", "#0f56b3"};

constexpr std::array kDarkInks{"#e8ecf1", "#9aa5b1", "#4cc777", "#f0a63c", "#ff6b6b", "#64a8ff"};
// In the order of Surface.
constexpr std::array kLightSurfaces{"#f4f6f8", "#ffffff", "#dfe3e7", "#d3d9df"};
constexpr std::array kDarkSurfaces{"#1b2027", "#262d36", "#20262e", "#3d4652"};
// None is the compared lap's amber.
constexpr std::array kLightSeries{"#0f56b3", "#c4161c", "#0b7a34", "#7a3fb0",
                                  "#007f8a", "#c2187a", "#56606b", "#6b6b00"};
constexpr std::array kDarkSeries{"#64a8ff", "#ff6b6b", "#4cc777", "#bd8cf5",
                                 "#3cd0dc", "#ff7cc4", "#c3cad1", "#d4d45a"};

bool& dark_theme() {
  static bool dark = false;
  return dark;
}

QPalette make_palette() {
  const auto window = colour_of(Surface::kWindow);
  QPalette palette(is_dark() ? QColor("#323a45") : window, window);
  palette.setColor(QPalette::Highlight, colour_of(Tone::kAccent));
  palette.setColor(QPalette::HighlightedText, Qt::white);
  if (!is_dark()) return palette;
  palette.setColor(QPalette::Base, colour_of(Surface::kCard));
  palette.setColor(QPalette::Link, ink_of(Tone::kAccent));
  for (const auto role : {QPalette::Text, QPalette::WindowText, QPalette::ButtonText}) {
    palette.setColor(role, ink_of(Tone::kPlain));
    palette.setColor(QPalette::Disabled, role, QColor("#76818d"));
  }
  palette.setColor(QPalette::PlaceholderText, ink_of(Tone::kQuiet));
  return palette;
}

constexpr const char* kSheet = R"(
  QWidget { font-size: 14px; }
  QLabel#heading { font-size: 12px; font-weight: bold; color: @quiet; }
  QLabel#small { font-size: 12px; }
  QLabel#strong { font-weight: bold; }
  QLabel#title { font-size: 22px; font-weight: bold; }
  QLabel#figure { font-size: 24px; font-weight: bold; }
  QLabel#badge { font-size: 22px; font-weight: bold; color: white; border-radius: 6px; padding: 5px 16px; }
  QLabel#alarm { font-size: 20px; font-weight: bold; color: white; }
  QLabel#notice { font-size: 15px; font-weight: bold; color: white; }
  QPushButton, QToolButton[popupMode='2'] { color: @ink; background: @card; border: 1px solid #7d8792; border-radius: 5px; padding: 6px 11px; }
  QMessageBox QPushButton:focus { border: 2px solid #0f56b3; }
  QPushButton:hover, QToolButton[popupMode='2']:hover { background: @hover; }
  QPushButton:checked, QPushButton:pressed { background: @ink; color: @card; }
  QPushButton:disabled { color: #8b949e; border-color: @rule; }
  QPushButton#big { font-size: 28px; font-weight: bold; color: white; border: none; border-radius: 10px; }
  QPushButton#slim { padding: 2px 8px; }
  QToolButton[popupMode='2'] { padding: 5px 4px; }
  QToolButton#slim { padding: 1px 2px; }
  QToolButton::menu-indicator { image: none; width: 0; }
  QPushButton#bare { padding: 0; border: none; color: @quiet; font-weight: bold; }
  QTreeView, QHeaderView { font-size: 13px; }
  QTreeView::item { padding-right: 8px; }
  QTreeView::item:selected { background: #0f56b3; color: white; }
  QSplitter::handle { background: transparent; }
  QSplitter::handle:hover { background: @rule; }
  QComboBox, QAbstractSpinBox, QLineEdit { min-height: 22px; }
  QScrollArea { border: none; }
  #settings QWidget { font-size: 13px; }
  #settings QLabel#small, #settings QLabel#heading { font-size: 12px; }
  #settings QComboBox, #settings QAbstractSpinBox { min-height: 18px; max-height: 23px; }
)";

}  // namespace

QColor colour_of(Tone tone) { return {kColours.at(static_cast<std::size_t>(tone))}; }

QColor ink_of(Tone tone) {
  return {(is_dark() ? kDarkInks : kColours).at(static_cast<std::size_t>(tone))};
}

QColor colour_of(Surface surface) {
  return {(is_dark() ? kDarkSurfaces : kLightSurfaces).at(static_cast<std::size_t>(surface))};
}

QColor series_colour(std::size_t index) {
  return {(is_dark() ? kDarkSeries : kLightSeries).at(index % kLightSeries.size())};
}

QColor other_lap_colour() { return {is_dark() ? "#f0a63c" : "#e08a00"}; }
bool is_dark() { return dark_theme(); }

QFont font_of(int pixels, bool bold) {
  QFont font;
  font.setPixelSize(pixels);
  font.setBold(bold);
  return font;
}

void apply_style(bool dark) {
  dark_theme() = dark;
  // Widgets under a style sheet keep the palette that they were given with it.
  qApp->setStyleSheet("");
  QApplication::setPalette(make_palette());
  QString sheet = kSheet;
  sheet.replace("@card", colour_of(Surface::kCard).name())
      .replace("@rule", colour_of(Surface::kRule).name())
      .replace("@ink", ink_of(Tone::kPlain).name())
      .replace("@quiet", ink_of(Tone::kQuiet).name())
      .replace("@hover", dark ? "#36404c" : "#e4ebf5");
  for (std::size_t tone = 0; tone < kColours.size(); ++tone) {
    sheet += QString(
                 "QLabel[tone='%1'] { color: %2; } QLabel#badge[tone='%1'], "
                 "QLabel#alarm[tone='%1'], QLabel#notice[tone='%1'], "
                 "QPushButton#big[tone='%1'] { background: %3; }")
                 .arg(tone)
                 .arg(ink_of(static_cast<Tone>(tone)).name(),
                      dark && tone == 0 ? "#46505d" : kColours.at(tone));
  }
  qApp->setStyleSheet(sheet);
}

void set_tone(QWidget& widget, Tone tone) {
  if (widget.property("tone") == static_cast<int>(tone)) return;
  widget.setProperty("tone", static_cast<int>(tone));
  widget.style()->unpolish(&widget);
  widget.style()->polish(&widget);
}

void set_role(QWidget& widget, const char* role) {
  if (widget.objectName() == role) return;
  widget.setObjectName(role);
  widget.style()->unpolish(&widget);
  widget.style()->polish(&widget);
}

void show_verdict(QLabel& label, const Verdict& verdict) {
  label.setText(qt(verdict.text));
  label.setToolTip(plain_tip(qt(verdict.detail)));
  set_tone(label, verdict.tone);
}

QLabel* make_label(const char* role, const QString& text) {
  auto* label = new QLabel;
  label->setObjectName(role);
  label->setTextFormat(Qt::PlainText);
  label->setText(text);
  return label;
}

QPushButton* make_button(const QString& text, const QString& tip, const char* role) {
  auto* button = new QPushButton(text);
  button->setObjectName(role);
  button->setToolTip(tip);
  button->setFocusPolicy(Qt::NoFocus);
  return button;
}

void make_menu_button(QToolButton& button, const QString& text, const QString& tip, QMenu* menu) {
  button.setText(text + " ▾");
  button.setAccessibleName(text);
  button.setToolTip(tip);
  button.setFocusPolicy(Qt::NoFocus);
  button.setPopupMode(QToolButton::InstantPopup);
  button.setMenu(menu);
}

bool confirm(QWidget* parent, const QString& question, const QString& loss) {
  QMessageBox box(QMessageBox::Warning, question, loss + "\n\n" + question,
                  QMessageBox::Yes | QMessageBox::No, parent);
  box.setTextFormat(Qt::PlainText);
  box.setDefaultButton(QMessageBox::No);
  return box.exec() == QMessageBox::Yes;
}

void warn(QWidget* parent, const QString& headline, const QString& why) {
  QMessageBox box(QMessageBox::Warning, headline, why, QMessageBox::Ok, parent);
  box.setTextFormat(Qt::PlainText);
  box.exec();
}

QString number_text(double value) {
  const bool whole = std::abs(value) >= 1000 && std::abs(value) < 1e6;
  return whole ? QString::number(value, 'f', 0) : QString::number(value, 'g', 4);
}

void describe(QWidget& widget, const std::function<QString()>& words) {
  if (!QAccessible::isActive()) return;
  if (const auto text = words(); text != widget.accessibleDescription())
    widget.setAccessibleDescription(text);
}

QString plain_tip(const QString& text) {
  return text.isEmpty() ? text
                        : "<p>" + text.trimmed().toHtmlEscaped().replace('\n', "<br>") + "</p>";
}

}  // namespace pitlink::pit
