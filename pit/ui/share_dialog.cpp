#include "pit/ui/share_dialog.h"

#include <QDialog>
#include <QDialogButtonBox>
#include <QLineEdit>
#include <QPushButton>
#include <QTimer>

#include "pit/ui/form.h"
#include "pit/web/qr_code.h"

namespace pitlink::pit {
namespace {

QPixmap qr_picture(const std::string& text) {
  constexpr int kModulePixels = 8;
  const auto rows = qr_code(text);
  const auto side = static_cast<int>(rows.size());
  QImage image(side, side, QImage::Format_RGB32);
  for (int y = 0; y < side; ++y) {
    for (int x = 0; x < side; ++x) image.setPixelColor(x, y, rows[y][x] ? Qt::black : Qt::white);
  }
  return QPixmap::fromImage(image.scaled(side * kModulePixels, side * kModulePixels));
}

class ShareDialog : public QDialog {
 public:
  ShareDialog(QWidget* parent, WebServer& server)
      : QDialog(parent),
        server_(server),
        role_(make_choice({"To watch", "To control the car, and speak"})),
        network_(make_choice({})),
        code_(new QLabel),
        address_(new QLineEdit),
        note_(make_label("")) {
    setWindowTitle("Share");
    setMinimumWidth(600);
    for (const auto& host : server.hosts()) network_->addItem(qt(host));
    code_->setAlignment(Qt::AlignCenter);
    address_->setReadOnly(true);
    note_->setWordWrap(true);
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Close);
    auto* replace = buttons->addButton("&Replace this address", QDialogButtonBox::ActionRole);
    auto* stop = buttons->addButton("&Stop sharing", QDialogButtonBox::ActionRole);
    buttons->button(QDialogButtonBox::Close)->setDefault(true);
    auto* form = new QFormLayout(this);
    add_row(*form, "&Address", role_);
    add_row(*form, "&Network", network_);
    for (auto* row : std::initializer_list<QWidget*>{code_, address_, note_, buttons})
      form->addRow(row);

    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    connect(stop, &QPushButton::clicked, this, &QDialog::accept);
    connect(replace, &QPushButton::clicked, [this] { replace_address(); });
    auto* timer = new QTimer(this);
    connect(timer, &QTimer::timeout, [this] { refresh(); });
    timer->start(200ms);
    refresh();
  }

 private:
  [[nodiscard]] Role role() const { return static_cast<Role>(role_->currentIndex()); }

  void refresh() {
    const auto addresses = server_.addresses_at(network_->currentText().toStdString());
    const auto address = role() == Role::kWatcher ? addresses.watch : addresses.engineer;
    if (address_->text() != qt(address)) {
      address_->setText(qt(address));
      address_->setCursorPosition(0);
      code_->setPixmap(qr_picture(address));
    }
    const auto* advice = role() == Role::kWatcher
                             ? "Scan this with a phone on the same network."
                             : "The browser will warn about the pit's own certificate, once.";
    note_->setText(QString("%1 Pages open: %2").arg(advice).arg(server_.state().viewers));
  }

  void replace_address() {
    if (!confirm(this, "Replace this address?", "Everyone who has the present one loses the page."))
      return;
    try {
      server_.replace_token(role());
    } catch (const std::runtime_error& error) {
      warn(this, "The address is not replaced", qt(sentence(error.what())));
    }
  }

  WebServer& server_;
  QComboBox* role_;
  QComboBox* network_;
  QLabel* code_;
  QLineEdit* address_;
  QLabel* note_;
};

}  // namespace

bool show_share_dialog(QWidget* parent, WebServer& server) {
  return ShareDialog(parent, server).exec() != QDialog::Accepted;
}

}  // namespace pitlink::pit
