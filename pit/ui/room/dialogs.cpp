#include "pit/ui/room/dialogs.h"

#include <QDialog>
#include <QDialogButtonBox>
#include <QLineEdit>
#include <QMenu>
#include <QPlainTextEdit>
#include <QScreen>

#include "common/words/clock_text.h"
#include "pit/outings/data/outing_notes.h"
#include "pit/ui/form.h"
#include "pit/ui/while_window_runs.h"

namespace pitlink::pit {
namespace {

class FormDialog : public QDialog {
 public:
  FormDialog(QWidget* parent, const QString& title)
      : QDialog(parent), form_(make_form(this)), problem_(make_label("small")) {
    setWindowTitle(title);
    setMinimumWidth(420);
    form_->setSpacing(8);
    problem_->setWordWrap(true);
  }

  void add(const QString& label, QWidget* field) { add_row(*form_, label, field); }
  void complain(const std::string& problem) {
    show_verdict(*problem_, {sentence(problem), Tone::kBad});
  }

  void run(const std::function<void()>& take) {
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Save | QDialogButtonBox::Cancel);
    form_->addRow(problem_);
    form_->addRow(buttons);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    connect(buttons, &QDialogButtonBox::accepted, [&] {
      // While it waits for the disk, it must not be asked again.
      const QSignalBlocker busy(buttons);
      try {
        take();
        accept();
      } catch (const std::runtime_error& error) {
        complain(error.what());
      }
    });
    exec();
  }

 private:
  QFormLayout* form_;
  QLabel* problem_;
};

}  // namespace

void ask_for_line(QWidget* parent, const QString& title, const QString& label, const QString& text,
                  const std::function<void(const std::string&)>& take) {
  FormDialog dialog(parent, title);
  auto* field = new QLineEdit(text);
  field->selectAll();
  dialog.add(label, field);
  dialog.run([&] { take(field->text().trimmed().toStdString()); });
}

void ask_for_notes(QWidget* parent, const fs::path& outing) {
  FormDialog dialog(parent, "Driver and notes");
  OutingNotes before;
  try {
    before = read_notes(outing);
  } catch (const std::runtime_error& error) {
    dialog.complain(error.what());
  }
  auto* driver = new QLineEdit(qt(before.driver));
  auto* text = new QPlainTextEdit(qt(before.text));
  text->setTabChangesFocus(true);
  dialog.add("&Driver", driver);
  dialog.add("&Notes", text);
  dialog.run([&] {
    const OutingNotes typed{driver->text().trimmed().toStdString(),
                            text->toPlainText().toStdString()};
    while_window_runs([&] {
      change_notes(outing, [&](OutingNotes& notes) {
        notes.driver = typed.driver;
        notes.text = typed.text;
      });
    });
  });
}

void ask_for_mark(QWidget* parent, const fs::path& outing, Duration at, const std::string& text) {
  ask_for_line(parent, "Mark", qt("At " + clock_text(at)), qt(text), [&](const std::string& words) {
    while_window_runs(
        [&] { change_notes(outing, [&](OutingNotes& notes) { notes.set_mark(at, words); }); });
  });
}

void fit_to_screen(QWidget& window, QSize wanted) {
  // The window manager's frame needs room too.
  window.resize(wanted.boundedTo(window.screen()->availableSize() - QSize(8, 32)));
}

QString menu_text(const std::string& text) {
  return qt(text).replace('&', "&&").replace('\t', ' ');
}

void clear_menu(QMenu& menu) {
  qDeleteAll(menu.findChildren<QMenu*>(QString(), Qt::FindDirectChildrenOnly));
  menu.clear();
}

}  // namespace pitlink::pit
