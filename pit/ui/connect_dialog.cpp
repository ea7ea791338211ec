#include "pit/ui/connect_dialog.h"

#include <QDialog>
#include <QDialogButtonBox>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>

#include "common/sys/error.h"
#include "pit/pairing.h"
#include "pit/ui/style.h"

namespace pitlink::pit {

std::optional<ChosenCar> ask_for_car(QWidget* parent, const Options& options,
                                     const std::optional<Address>& last) {
  QDialog dialog(parent);
  dialog.setWindowTitle("Connect to a car");
  dialog.setMinimumWidth(520);
  auto* address = new QLineEdit(last ? qt(to_string(*last)) : "");
  address->setPlaceholderText("Name or IP address, such as 10.74.60.1");
  auto* code = new QLineEdit;
  code->setPlaceholderText("Needed once for each car");
  code->setEnabled(!options.insecure);
  auto* hint = make_label("", "On the car, \"pitlink-car key\" prints the pairing code.");
  hint->setWordWrap(true);
  hint->setMinimumHeight(44);
  auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
  buttons->addButton("Connect", QDialogButtonBox::AcceptRole);
  auto* form = new QFormLayout(&dialog);
  form->addRow("&Address", address);
  form->addRow("&Pairing code", code);
  form->addRow(hint);
  form->addRow(buttons);
  if (last) code->setFocus();

  std::optional<ChosenCar> car;
  QObject::connect(buttons, &QDialogButtonBox::rejected, &dialog, &QDialog::reject);
  QObject::connect(buttons, &QDialogButtonBox::accepted, [&] {
    try {
      const auto typed = parse_address(address->text().trimmed().toStdString());
      const bool has_code = !code->text().trimmed().isEmpty();
      if (has_code) {
        save_key(typed, parse_pairing_code(code->text().toStdString()));
      } else if (!options.insecure && !find_key(options, typed)) {
        fail("this car is new here: enter the code that \"pitlink-car key\" prints on it");
      }
      car = {typed, has_code};
      dialog.accept();
    } catch (const std::runtime_error& error) {
      show_verdict(*hint, {sentence(error.what()), Tone::kBad});
    }
  });
  dialog.exec();
  return car;
}

}  // namespace pitlink::pit
