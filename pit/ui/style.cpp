#include "pit/ui/style.h"

#include <QApplication>
#include <QLabel>
#include <QMessageBox>
#include <QPushButton>
#include <QStyle>
#include <array>

namespace pitlink::pit {
namespace {

// In the order of Tone. Each is dark enough to carry white text.
constexpr std::array kColours{"#14181d", "#56606b", "#0b7a34", "#a85400", "#c4161c", "#0f56b3"};

constexpr const char* kSheet = R"(
  QWidget { font-size: 14px; }
  QLabel#heading { font-size: 12px; font-weight: bold; color: #56606b; }
  QLabel#small { font-size: 12px; }
  QLabel#strong { font-weight: bold; }
  QLabel#title { font-size: 22px; font-weight: bold; }
  QLabel#figure { font-size: 24px; font-weight: bold; }
  QLabel#badge { font-size: 22px; font-weight: bold; color: white; border-radius: 6px; padding: 5px 16px; }
  QLabel#alarm { font-size: 20px; font-weight: bold; color: white; }
  QLabel#notice { font-size: 15px; font-weight: bold; color: white; }
  QPushButton { background: white; border: 1px solid #7d8792; border-radius: 5px; padding: 6px 11px; }
  QMessageBox QPushButton:focus { border: 2px solid #0f56b3; }
  QPushButton:hover { background: #e4ebf5; }
  QPushButton:checked, QPushButton:pressed { background: #14181d; color: white; }
  QPushButton:disabled { color: #8b949e; border-color: #c3cad1; }
  QPushButton#big { font-size: 28px; font-weight: bold; color: white; border: none; border-radius: 10px; }
  QComboBox, QAbstractSpinBox, QLineEdit { min-height: 22px; }
  QScrollArea { border: none; }
)";

}  // namespace

QColor colour_of(Tone tone) { return {kColours.at(static_cast<std::size_t>(tone))}; }

QFont font_of(int pixels, bool bold) {
  QFont font;
  font.setPixelSize(pixels);
  font.setBold(bold);
  return font;
}

void apply_style(QApplication& application) {
  QApplication::setStyle("Fusion");
  QPalette palette(QColor("#f4f6f8"), QColor("#f4f6f8"));
  palette.setColor(QPalette::Highlight, colour_of(Tone::kAccent));
  palette.setColor(QPalette::HighlightedText, Qt::white);
  QApplication::setPalette(palette);
  QString sheet = kSheet;
  for (std::size_t tone = 0; tone < kColours.size(); ++tone) {
    sheet += QString(
                 "QLabel[tone='%1'] { color: %2; } QLabel#badge[tone='%1'], "
                 "QLabel#alarm[tone='%1'], QLabel#notice[tone='%1'], "
                 "QPushButton#big[tone='%1'] { background: %2; }")
                 .arg(tone)
                 .arg(kColours.at(tone));
  }
  application.setStyleSheet(sheet);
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

QString plain_tip(const QString& text) {
  return text.isEmpty() ? text
                        : "<p>" + text.trimmed().toHtmlEscaped().replace('\n', "<br>") + "</p>";
}

}  // namespace pitlink::pit
