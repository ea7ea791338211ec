#include "pit/ui/room/choose_outings.h"

#include <QDialog>
#include <QDialogButtonBox>
#include <QLabel>
#include <QListWidget>
#include <QPushButton>
#include <QVBoxLayout>

#include "pit/ui/room/dialogs.h"
#include "pit/ui/style.h"

namespace pitlink::pit {

std::vector<fs::path> choose_outings_to_correct(
    QWidget* parent, const QString& files,
    const std::vector<std::pair<fs::path, QString>>& outings) {
  QDialog dialog(parent);
  dialog.setWindowTitle("Correct outings");
  auto* words = make_label(
      "",
      "The chosen outings get " + files +
          " in place of their own DBC files. What was recorded stays, and each can return to it.");
  words->setWordWrap(true);
  auto* list = named(new QListWidget, "Outings to correct");
  list->setSelectionMode(QAbstractItemView::MultiSelection);
  for (const auto& [folder, text] : outings) list->addItem(text);
  auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
  auto* correct = buttons->addButton("Correct", QDialogButtonBox::AcceptRole);
  correct->setEnabled(false);
  QObject::connect(list, &QListWidget::itemSelectionChanged,
                   [&] { correct->setEnabled(!list->selectedItems().isEmpty()); });
  QObject::connect(buttons, &QDialogButtonBox::accepted, &dialog, &QDialog::accept);
  QObject::connect(buttons, &QDialogButtonBox::rejected, &dialog, &QDialog::reject);
  auto* column = new QVBoxLayout(&dialog);
  column->addWidget(words);
  column->addWidget(list);
  column->addWidget(buttons);
  fit_to_screen(dialog, {560, 420});
  if (dialog.exec() != QDialog::Accepted) return {};

  std::vector<fs::path> chosen;
  for (const auto* item : list->selectedItems())
    chosen.push_back(outings.at(list->row(item)).first);
  return chosen;
}

}  // namespace pitlink::pit
