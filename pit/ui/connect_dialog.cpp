#include "pit/ui/connect_dialog.h"

#include <fmt/format.h>

#include <QDialog>
#include <QDialogButtonBox>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QListWidget>
#include <QPushButton>
#include <QTimer>

#include "pit/control/pairing.h"
#include "pit/live/net/discovery.h"
#include "pit/ui/style.h"
#include "pit/words/wording.h"
#include "proto/note_change.h"

namespace pitlink::pit {
namespace {

constexpr const char* kWhereTheCodeIs =
    "On the car, \"sudo pitlink-car key\" prints the pairing code.";

class ConnectDialog : public QDialog {
 public:
  ConnectDialog(QWidget* parent, const Options& options, const std::optional<Address>& last,
                bool offer_second)
      : QDialog(parent),
        options_(options),
        list_(new QListWidget),
        address_(new QLineEdit(last ? qt(to_string(*last)) : "")),
        code_(new QLineEdit),
        hint_(make_label("", kWhereTheCodeIs)) {
    setWindowTitle("Connect to a car");
    setMinimumWidth(560);
    list_->setFixedHeight(110);
    list_->setWordWrap(true);
    list_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    address_->setPlaceholderText("Name or IP address, such as 10.74.60.1");
    code_->setPlaceholderText("Needed once for each car");
    code_->setEnabled(!options.insecure);
    for (auto* field : {address_, code_}) {
      field->setInputMethodHints(Qt::ImhLatinOnly);
      connect(field, &QLineEdit::textChanged, [this] {
        pairing_.reset();
        show_verdict(*hint_, {kWhereTheCodeIs});
      });
    }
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
    auto* pairing_timer = new QTimer(this);
    connect(pairing_timer, &QTimer::timeout, [this] { follow_pairing(); });
    pairing_timer->start(30ms);
    list_cars();
  }

  std::optional<ChosenCar> chosen;

 private:
  void list_cars() {
    const auto cars = discovery_.cars();
    if (!note_change(cars_, cars) && !cars.empty()) return;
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
    pairing_.reset();
    try {
      const auto address = parse_address(address_->text().trimmed().toStdString());
      const auto found = std::ranges::find(cars_, address, &FoundCar::address);
      const auto code = code_->text().trimmed().toStdString();
      pairing_.emplace(options_, address, code, found != cars_.end() ? found->fingerprint : "");
      choice_ = {.address = address,
                 .paired_anew = pairing_->has_new_key(),
                 .code_typed = !code.empty(),
                 .as_second = as_second};
    } catch (const std::runtime_error& error) {
      refuse(error);
    }
  }

  void follow_pairing() {
    if (!pairing_) return;
    try {
      if (!pairing_->finish()) {
        return show_verdict(
            *hint_,
            {"Waiting for the car to try the key: " + pairing_->why_waiting(), Tone::kCaution});
      }
      chosen = choice_;
      pairing_.reset();
      accept();
    } catch (const std::runtime_error& error) {
      refuse(error);
    }
  }

  void refuse(const std::runtime_error& error) {
    pairing_.reset();
    show_verdict(*hint_, {sentence(error.what()), Tone::kBad});
    if (!address_->text().trimmed().isEmpty()) code_->setFocus();
  }

  const Options& options_;
  Discovery discovery_;
  std::vector<FoundCar> cars_;
  QListWidget* list_;
  QLineEdit* address_;
  QLineEdit* code_;
  QLabel* hint_;
  std::optional<Pairing> pairing_;
  ChosenCar choice_;  ///< That the pairing is for.
};

}  // namespace

std::optional<ChosenCar> ask_for_car(QWidget* parent, const Options& options,
                                     const std::optional<Address>& last, bool offer_second) {
  ConnectDialog dialog(parent, options, last, offer_second);
  dialog.exec();
  return dialog.chosen;
}

}  // namespace pitlink::pit
