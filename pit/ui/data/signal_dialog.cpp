#include "pit/ui/data/signal_dialog.h"

#include <QBoxLayout>
#include <QFileDialog>
#include <QHeaderView>
#include <QLabel>
#include <QLineEdit>
#include <QListWidget>
#include <QPushButton>
#include <QTableWidget>

#include "pit/ui/style.h"

namespace pitlink::pit {
namespace {

constexpr int kMostFound = 500;
enum TileColumn : unsigned char { kChannelColumn, kPlotColumn, kLowColumn, kHighColumn };

void add_button(QBoxLayout& row, const QString& text, std::function<void()> action) {
  auto* button = make_button(text, "");
  button->setAutoDefault(false);
  QObject::connect(button, &QPushButton::clicked, std::move(action));
  row.addWidget(button);
}

}  // namespace

SignalDialog::SignalDialog(QWidget* parent, LayoutStore& layouts)
    : QDialog(parent),
      layouts_(layouts),
      files_(new QListWidget),
      problems_(make_label("small")),
      words_(new QLineEdit),
      found_(new QListWidget),
      tiles_(new QTableWidget(0, 4)) {
  setWindowTitle("Signals");
  setAttribute(Qt::WA_DeleteOnClose);
  resize(900, 540);
  problems_->setWordWrap(true);
  auto* middle = new QHBoxLayout;
  middle->addLayout(make_search_column(), 2);
  middle->addLayout(make_tile_column(), 3);
  auto* foot = new QHBoxLayout;
  add_button(*foot, "&Open layout…", [this] { exchange_layout(false); });
  add_button(*foot, "Save layout &as…", [this] { exchange_layout(true); });
  foot->addStretch();
  auto* speak_key = make_label("", "While typing, hold F9 to speak");
  set_tone(*speak_key, Tone::kQuiet);
  foot->addWidget(speak_key);
  foot->addStretch();
  add_button(*foot, "Close", [this] { close(); });
  auto* column = new QVBoxLayout(this);
  column->addWidget(make_label("heading", "DBC FILES"));
  column->addLayout(make_file_row());
  column->addWidget(problems_);
  column->addLayout(middle, 1);
  column->addLayout(foot);
  show_setup();
  words_->setFocus();
}

QLayout* SignalDialog::make_file_row() {
  auto* row = new QHBoxLayout;
  files_->setFixedHeight(58);
  row->addWidget(files_, 1);
  add_button(*row, "&Load…", [this] {
    const auto names = QFileDialog::getOpenFileNames(this, "Load DBC files", {},
                                                     "DBC files (*.dbc *.DBC);;All files (*)");
    const int version = layouts_.version();
    layouts_.change([&](Layout& layout) {
      for (const auto& name : names) layout.merge({.dbc_files = {{"", name.toStdString()}}});
    });
    // Loading a file again reads what has been edited since.
    if (layouts_.version() == version && !names.isEmpty()) layouts_.reload_files();
    show_setup();
  });
  add_button(*row, "&Unload", [this] {
    if (const int chosen = files_->currentRow(); chosen >= 0)
      change([&](Layout& layout) { layout.dbc_files.erase(layout.dbc_files.begin() + chosen); });
  });
  return row;
}

QLayout* SignalDialog::make_search_column() {
  words_->setPlaceholderText("Search names and units");
  words_->setClearButtonEnabled(true);
  found_->setSelectionMode(QAbstractItemView::ExtendedSelection);
  connect(words_, &QLineEdit::textChanged, [this] { search(); });
  connect(words_, &QLineEdit::returnPressed, [this] { add_chosen(false); });
  connect(found_, &QListWidget::itemDoubleClicked, [this] { add_chosen(false); });
  auto* buttons = new QHBoxLayout;
  add_button(*buttons, "Add as &number", [this] { add_chosen(false); });
  add_button(*buttons, "Add as &plot", [this] { add_chosen(true); });
  auto* column = new QVBoxLayout;
  column->addWidget(make_label("heading", "SIGNALS"));
  column->addWidget(words_);
  column->addWidget(found_);
  column->addLayout(buttons);
  return column;
}

QLayout* SignalDialog::make_tile_column() {
  tiles_->setHorizontalHeaderLabels({"Channel", "Plot", "Alarm below", "Alarm above"});
  tiles_->horizontalHeader()->setSectionResizeMode(kChannelColumn, QHeaderView::Stretch);
  tiles_->setColumnWidth(kPlotColumn, 44);
  tiles_->verticalHeader()->hide();
  tiles_->setSelectionMode(QAbstractItemView::SingleSelection);
  connect(tiles_, &QTableWidget::cellChanged,
          [this](int row, int column) { read_limit(row, column); });
  auto* buttons = new QHBoxLayout;
  add_button(*buttons, "Up", [this] { move_tile(-1); });
  add_button(*buttons, "Down", [this] { move_tile(1); });
  add_button(*buttons, "&Remove", [this] {
    if (const int row = tiles_->currentRow(); row >= 0)
      change([&](Layout& layout) { layout.tiles.erase(layout.tiles.begin() + row); });
  });
  auto* column = new QVBoxLayout;
  column->addWidget(make_label("heading", "BESIDE THE PICTURE"));
  column->addWidget(tiles_);
  column->addLayout(buttons);
  return column;
}

void SignalDialog::change(const std::function<void(Layout&)>& edit) {
  layouts_.change(edit);
  show_setup();
}

void SignalDialog::show_setup() {
  const auto layout = layouts_.setup().layout;
  files_->clear();
  for (const auto& dbc : layout.dbc_files)
    files_->addItem(qt(dbc.file.string() + (dbc.bus.empty() ? "" : ", on " + dbc.bus)));
  QStringList problems;
  for (const auto& problem : layouts_.problems()) problems.append(qt(problem));
  if (problems.size() > 3)
    problems = problems.mid(0, 3) << QString("and %1 more").arg(problems.size() - 3);
  show_verdict(*problems_, {problems.join('\n').toStdString(), Tone::kBad});
  problems_->setVisible(!problems.isEmpty());

  const QSignalBlocker quiet(tiles_);
  tiles_->setRowCount(static_cast<int>(layout.tiles.size()));
  for (int row = 0; row < tiles_->rowCount(); ++row) {
    const auto& tile = layout.tiles[row];
    const auto limit = [](std::optional<double> value) {
      return value ? QString::number(*value, 'g', 10) : QString();
    };
    const std::array texts{qt(tile.channel), QString(), limit(tile.low), limit(tile.high)};
    for (int column = 0; column < 4; ++column)
      tiles_->setItem(row, column, new QTableWidgetItem(texts.at(column)));
    tiles_->item(row, kChannelColumn)->setFlags(Qt::ItemIsEnabled | Qt::ItemIsSelectable);
    tiles_->item(row, kPlotColumn)->setFlags(Qt::ItemIsEnabled | Qt::ItemIsUserCheckable);
    tiles_->item(row, kPlotColumn)->setCheckState(tile.plot ? Qt::Checked : Qt::Unchecked);
  }
  search();
}

void SignalDialog::search() {
  const auto words = words_->text().split(QRegExp("[ ._]"), Qt::SkipEmptyParts);
  const int row = std::max(found_->currentRow(), 0);
  found_->clear();
  const auto catalogue = layouts_.setup().catalogue;
  for (const auto* signal : catalogue->all()) {
    const auto text = qt(signal->name + (signal->unit.empty() ? "" : "  (" + signal->unit + ")"));
    if (!std::ranges::all_of(
            words, [&](const QString& word) { return text.contains(word, Qt::CaseInsensitive); }))
      continue;
    const bool too_many = found_->count() == kMostFound;
    auto* item =
        new QListWidgetItem(too_many ? "… and more; type to narrow the search" : text, found_);
    item->setData(Qt::UserRole, qt(signal->name));
    if (!too_many) continue;
    item->setFlags(Qt::NoItemFlags);
    break;
  }
  found_->setCurrentRow(row < found_->count() ? row : 0);
}

void SignalDialog::add_chosen(bool plot) {
  change([&](Layout& layout) {
    for (const auto* item : found_->selectedItems())
      layout.tiles.push_back({item->data(Qt::UserRole).toString().toStdString(), plot});
  });
}

void SignalDialog::read_limit(int row, int column) {
  auto* item = tiles_->item(row, column);
  bool is_number = false;
  const double number = item->text().trimmed().replace(',', '.').toDouble(&is_number);
  const bool understood = (is_number && std::isfinite(number)) || item->text().trimmed().isEmpty();
  layouts_.change([&](Layout& layout) {
    auto& tile = layout.tiles.at(row);
    if (column == kPlotColumn) return (void)(tile.plot = item->checkState() == Qt::Checked);
    if (understood)
      (column == kLowColumn ? tile.low : tile.high) =
          is_number ? std::optional(number) : std::nullopt;
  });
  if (understood) return;
  // The cell is still being edited, so it is put right a moment later.
  QMetaObject::invokeMethod(
      this,
      [this] {
        show_setup();
        show_verdict(*problems_, {"A limit is a number, or empty for none", Tone::kBad});
        problems_->show();
      },
      Qt::QueuedConnection);
}

void SignalDialog::move_tile(int by) {
  const int row = tiles_->currentRow();
  if (row < 0 || row + by < 0 || row + by >= tiles_->rowCount()) return;
  change([&](Layout& layout) { std::swap(layout.tiles[row], layout.tiles[row + by]); });
  tiles_->setCurrentCell(row + by, kChannelColumn);
}

void SignalDialog::exchange_layout(bool save) {
  const QString filter = "Layouts (*.json)";
  const auto name = save ? QFileDialog::getSaveFileName(this, "Save layout", "layout.json", filter)
                         : QFileDialog::getOpenFileName(this, "Open layout", {}, filter);
  if (name.isEmpty()) return;
  try {
    save ? write_layout(name.toStdString(), layouts_.setup().layout)
         : change([&](Layout& layout) { layout = read_layout(name.toStdString()); });
  } catch (const std::runtime_error& error) {
    show_verdict(*problems_, {sentence(error.what()), Tone::kBad});
    problems_->show();
  }
}

}  // namespace pitlink::pit
