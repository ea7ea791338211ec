#include "pit/ui/connect_dialog.h"

#include <QDialog>
#include <QDialogButtonBox>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QListWidget>
#include <QPushButton>
#include <QTimer>

#include "common/sys/error.h"
#include "pit/net/discovery.h"
#include "pit/pairing.h"
#include "pit/ui/style.h"
#include "pit/wording.h"

namespace pitlink::pit {
namespace {

class ConnectDialog : public QDialog {
 public:
  ConnectDialog(QWidget* parent, const Options& options, const std::optional<Address>& last,
                bool offer_second)
      : QDialog(parent),
        options_(options),
        list_(new QListWidget),
        address_(new QLineEdit(last ? qt(to_string(*last)) : "")),
        code_(new QLineEdit),
        hint_(make_label("", "On the car, \"sudo pitlink-car key\" prints the pairing code.")) {
    setWindowTitle("Connect to a car");
    setMinimumWidth(560);
    list_->setFixedHeight(110);
    list_->setWordWrap(true);
    list_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    address_->setPlaceholderText("Name or IP address, such as 10.74.60.1");
    code_->setPlaceholderText("Needed once for each car");
    code_->setEnabled(!options.insecure);
    hint_->setWordWrap(true);
    hint_->setMinimumHeight(44);
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
    auto* first = buttons->addButton("Connect", QDialogButtonBox::AcceptRole);
    first->setDefault(true);
    auto* second = buttons->addButton("Add as &second car", QDialogButtonBox::ActionRole);
    second->setVisible(offer_second);
    auto* form = new QFormLayout(this);
    form->addRow("&In range", list_);
    form->addRow("&Address", address_);
    form->addRow("&Pairing code", code_);
    form->addRow(hint_);
    form->addRow(buttons);
    (last ? code_ : address_)->setFocus();

    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    connect(first, &QPushButton::clicked, [this] { choose(false); });
    connect(second, &QPushButton::clicked, [this] { choose(true); });
    connect(list_, &QListWidget::itemDoubleClicked, [this] { choose(false); });
    connect(list_, &QListWidget::currentRowChanged, [this](int row) {
      if (row >= 0 && row < std::ssize(cars_)) address_->setText(qt(to_string(cars_[row].address)));
    });
    auto* timer = new QTimer(this);
    connect(timer, &QTimer::timeout, [this] { list_cars(); });
    timer->start(300ms);
    list_cars();
  }

  std::optional<ChosenCar> chosen;

 private:
  void list_cars() {
    const auto cars = discovery_.cars();
    if (std::exchange(cars_, cars) == cars && !cars.empty()) return;
    list_->clear();
    for (const auto& car : cars_) {
      list_->addItem(
          qt(fmt::format("{}  at {}{}", car_title(car.number, car.name), car.address.host,
                         known_key(car.fingerprint) ? ", paired" : "")));
    }
    const auto problem = discovery_.problem();
    if (cars_.empty())
      (new QListWidgetItem(problem.empty() ? "Looking for cars…" : qt(problem), list_))
          ->setFlags(Qt::NoItemFlags);
    if (address_->text().isEmpty() && cars_.size() == 1) list_->setCurrentRow(0);
  }

  void choose(bool as_second) {
    try {
      const auto typed = parse_address(address_->text().trimmed().toStdString());
      const auto found = std::ranges::find(cars_, typed, &FoundCar::address);
      const bool announced = found != cars_.end() && !found->fingerprint.empty();
      const auto code = code_->text().trimmed().toStdString();
      // A car that has moved to another address is known by its key.
      const auto key = !code.empty() ? parse_pairing_code(code)
                       : announced   ? known_key(found->fingerprint)
                                     : std::nullopt;
      const auto in_use = key || options_.insecure ? key : find_key(options_, typed);
      if (!options_.insecure &&
          (!in_use || (announced && fingerprint(*in_use) != found->fingerprint && code.empty()))) {
        code_->setFocus();
        fail("this car is new here: enter the code that \"sudo pitlink-car key\" prints on it");
      }
      if (key) save_key(typed, *key);
      chosen = {typed, key.has_value(), as_second};
      accept();
    } catch (const std::runtime_error& error) {
      show_verdict(*hint_, {sentence(error.what()), Tone::kBad});
    }
  }

  const Options& options_;
  Discovery discovery_;
  std::vector<FoundCar> cars_;
  QListWidget* list_;
  QLineEdit* address_;
  QLineEdit* code_;
  QLabel* hint_;
};

}  // namespace

std::optional<ChosenCar> ask_for_car(QWidget* parent, const Options& options,
                                     const std::optional<Address>& last, bool offer_second) {
  ConnectDialog dialog(parent, options, last, offer_second);
  dialog.exec();
  return dialog.chosen;
}

}  // namespace pitlink::pit
