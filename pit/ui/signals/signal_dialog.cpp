#include "pit/ui/signals/signal_dialog.h"

#include <fmt/ranges.h>

#include <QDialog>
#include <QFileDialog>
#include <QHeaderView>
#include <QLabel>
#include <QSplitter>
#include <QTabWidget>
#include <QTimer>
#include <QTreeWidget>

#include <QPointer>

#include "common/sys/error.h"
#include "pit/outings/layouts/layout_files.h"
#include "pit/ui/data/lists.h"
#include "pit/ui/room/dialogs.h"
#include "pit/ui/signals/channel_finder.h"
#include "pit/ui/signals/math_editor.h"
#include "pit/ui/signals/tile_editor.h"
#include "pit/ui/while_window_runs.h"

namespace pitlink::pit {
namespace {

constexpr std::size_t kMostProblems = 3;
// A frame this much older than the newest on any bus has stopped coming.
constexpr Duration kFrameSilence = 5s;

std::vector<std::vector<Verdict>> bus_rows(const Traffic& traffic) {
  Duration newest{};
  for (const auto& row : traffic.rows) newest = std::max(newest, row.last_at);
  std::vector<std::vector<Verdict>> rows;
  for (const auto& row : traffic.rows) {
    const bool silent = newest - row.last_at > kFrameSilence;
    const auto bytes = fmt::format("{:02X}", fmt::join(row.frame.bytes(), " "));
    rows.push_back(
        {{row.bus},
         {id_text(row.frame.full_id())},
         row.message.empty() ? Verdict{"unknown", Tone::kCaution}
                             : Verdict{.text = row.message, .detail = row.message},
         silent ? Verdict{"silent", Tone::kQuiet} : Verdict{fmt::format("{:.1f}", row.per_second)},
         {.text = bytes, .detail = bytes}});
  }
  return rows;
}

std::string encoding_of(const DbcChoice& file) {
  if (!file.content || file.content->dbc.encoding == "UTF-8") return "";
  return ", read as " + file.content->dbc.encoding;
}

class SignalDialog : public QDialog {
 public:
  SignalDialog(QWidget* parent, const ShownLayout& layout)
      : QDialog(parent),
        layout_(layout),
        heading_(make_label("heading")),
        files_(make_table("DBC files", {"Bus", "File"})),
        problems_(named(make_label("small"), "Problems")),
        finder_(new ChannelFinder(layout, [this] { take_choice(); })),
        bus_(make_table("Frames", {"Bus", "ID", "Message", "Hz", "Data"})),
        tiles_(new TileEditor(std::bind_front(&SignalDialog::change, this))),
        math_(new MathEditor(std::bind_front(&SignalDialog::change, this))) {
    setWindowTitle("Signals");
    setObjectName("signals");
    setAttribute(Qt::WA_DeleteOnClose);
    problems_->setWordWrap(true);
    problems_->setMinimumWidth(1);
    auto* column = new QVBoxLayout(this);
    column->addWidget(heading_);
    column->addLayout(make_file_row());
    column->addWidget(make_middle(), 1);
    column->addWidget(problems_);
    column->addLayout(make_foot());
    fit_to_screen(*this, {1100, 640});
    auto* timer = new QTimer(this);
    connect(timer, &QTimer::timeout, [this] { refresh(); });
    timer->start(400ms);
    refresh();
    finder_->setFocus();
  }

  // A half-typed limit is taken when its field loses the focus, for which all of this must be
  // there.
  ~SignalDialog() override {
    if (auto* field = focusWidget()) field->clearFocus();
  }

  [[nodiscard]] bool is_for(const ShownLayout& layout) const { return &layout == &layout_; }

 private:
  QLayout* make_file_row();
  QWidget* make_middle();
  QLayout* make_foot();
  std::string change(const EditableLayout::Edit& edit);
  void refresh();
  void show_problems();
  void load_files();
  void give_bus();
  void take_choice();
  void add_tiles(const std::vector<std::string>& channels, bool plot);
  void exchange_layout(bool save);

  const ShownLayout& layout_;
  QLabel* heading_;
  QTreeWidget* files_;
  QLabel* problems_;
  ChannelFinder* finder_;
  QTreeWidget* bus_;
  TileEditor* tiles_;
  MathEditor* math_;
  std::string refusal_;
};

QLayout* SignalDialog::make_file_row() {
  auto* row = new QHBoxLayout;
  files_->setHeaderHidden(true);
  files_->setFixedHeight(48);
  files_->setTextElideMode(Qt::ElideLeft);
  files_->header()->setSectionResizeMode(1, QHeaderView::Stretch);
  row->addWidget(files_, 1);
  add_button(*row, "&Load…", [this] { load_files(); });
  add_button(*row, "Bus…", [this] { give_bus(); })->setToolTip("Keep the file to one bus");
  add_button(*row, "&Unload", [this] {
    change([row = files_->currentIndex().row()](Layout& layout) {
      if (row >= 0 && row < std::ssize(layout.dbc_files))
        layout.dbc_files.erase(layout.dbc_files.begin() + row);
    });
  });
  if (layout_.correct_others)
    add_button(*row, "For other outings…", [this] {
      layout_.correct_others(this);
    })->setToolTip("Correct chosen outings with these files");
  return row;
}

QWidget* SignalDialog::make_middle() {
  auto* search = new QWidget;
  auto* buttons = new QHBoxLayout;
  add_button(*buttons, "Add as &number", [this] { add_tiles(finder_->chosen(), false); });
  add_button(*buttons, "Add as &plot", [this] { add_tiles(finder_->chosen(), true); });
  add_button(*buttons, "Add as bar&s", [this] {
    if (const auto pattern = finder_->pattern()) return add_tiles({*pattern}, false);
    change([](Layout&) { fail("for bars, search for a pattern with *, such as *.Cell*"); });
  });
  auto* column = new QVBoxLayout(search);
  column->addWidget(finder_);
  column->addLayout(buttons);
  // Eight bytes always fit, and the message's name gives way.
  bus_->header()->setStretchLastSection(false);
  bus_->header()->setSectionResizeMode(2, QHeaderView::Stretch);
  bus_->header()->setSectionResizeMode(4, QHeaderView::Interactive);
  bus_->setTextElideMode(Qt::ElideMiddle);
  bus_->ensurePolished();
  bus_->setColumnWidth(4, bus_->fontMetrics().horizontalAdvance("DD ") * 8);
  auto* sources = new QTabWidget;
  sources->addTab(search, "Search");
  sources->addTab(bus_, "On the bus");
  auto* chosen = new QTabWidget;
  chosen->addTab(tiles_, "On show");
  chosen->addTab(math_, "&Computed");
  connect(chosen, &QTabWidget::currentChanged, this, [this] {
    if (math_->isVisible()) math_->setFocus();
  });
  auto* splitter = new QSplitter;
  splitter->setChildrenCollapsible(false);
  splitter->addWidget(sources);
  splitter->addWidget(chosen);
  splitter->setSizes({530, 540});
  return splitter;
}

QLayout* SignalDialog::make_foot() {
  auto* foot = new QHBoxLayout;
  add_button(*foot, "&Open layout…", [this] { exchange_layout(false); });
  add_button(*foot, "Save layout &as…", [this] { exchange_layout(true); });
  if (layout_.restore) add_button(*foot, "Return to recorded…", [this] { layout_.restore(this); });
  auto* speak_key = make_label("", "While typing, hold F9 to speak");
  set_tone(*speak_key, Tone::kQuiet);
  foot->addWidget(speak_key, 1, Qt::AlignCenter);
  add_button(*foot, "Close", [this] { close(); });
  return foot;
}

std::string SignalDialog::change(const EditableLayout::Edit& edit) {
  refusal_.clear();
  try {
    layout_.change(edit);
  } catch (const std::runtime_error& error) {
    refusal_ = error.what();
  }
  refresh();
  return refusal_;
}

void SignalDialog::refresh() {
  const auto setup = layout_.setup();
  const auto car = layout_.owner();
  heading_->setText(qt(car.empty() ? "DBC FILES" : "DBC FILES OF " + car));
  std::vector<std::vector<Verdict>> files;
  files.reserve(setup.layout.dbc_files.size());
  for (const auto& dbc : setup.layout.dbc_files)
    files.push_back({dbc.bus.empty() ? Verdict{"any bus", Tone::kQuiet} : Verdict{dbc.bus},
                     {dbc.title() + encoding_of(dbc)}});
  fill_table(*files_, files);
  if (files_->currentItem() == nullptr) files_->setCurrentItem(files_->topLevelItem(0));
  finder_->refresh();
  if (bus_->isVisible()) fill_table(*bus_, bus_rows(finder_->traffic()));
  tiles_->show_tiles(setup.layout.tiles);
  math_->show_channels(setup, finder_->traffic());
  show_problems();
}

void SignalDialog::show_problems() {
  auto problems = layout_.get()->problems();
  if (!refusal_.empty()) problems = {sentence(refusal_)};
  const auto count = problems.size();
  problems.resize(std::min<std::size_t>(count, 40));
  const auto all = fmt::format("{}", fmt::join(problems, "\n"));
  problems.resize(std::min(count, kMostProblems));
  if (count > kMostProblems)
    problems.back() = fmt::format("and {} more", count - kMostProblems + 1);
  show_verdict(*problems_, {fmt::format("{}", fmt::join(problems, "\n")), Tone::kBad, all});
  describe(*problems_, [&] { return problems_->text(); });
  problems_->setVisible(count > 0);
}

void SignalDialog::load_files() {
  const auto names = QFileDialog::getOpenFileNames(this, "Load DBC files", {},
                                                   "DBC files (*.dbc *.DBC);;All files (*)");
  Layout chosen;
  for (const auto& name : names) chosen.dbc_files.push_back({.file = name.toStdString()});
  const QPointer<QDialog> still_open(this);
  while_window_runs([&] { chosen.read_dbc_files(); });
  if (!still_open) return;
  change([&](Layout& layout) {
    for (const auto& file : chosen.dbc_files) layout.put_dbc_file(file);
  });
}

void SignalDialog::give_bus() {
  const auto files = layout_.setup().layout.dbc_files;
  const int row = files_->currentIndex().row();
  if (row < 0 || row >= std::ssize(files)) return;
  ask_for_line(
      this, "Bus", "Only on (empty for any)", qt(files[row].bus), [&](const std::string& bus) {
        if (bus.size() > kMaxBusName ||
            std::ranges::any_of(bus, [](char letter) { return letter < '!' || letter > '~'; }))
          fail("a bus is named like can0, in up to {} letters without spaces", kMaxBusName);
        layout_.change([&](Layout& layout) {
          const auto file = std::ranges::find(layout.dbc_files, files[row]);
          if (file != layout.dbc_files.end()) file->bus = bus;
        });
      });
}

void SignalDialog::take_choice() {
  const auto pattern = finder_->pattern();
  const auto channels = pattern ? std::vector{*pattern} : finder_->chosen();
  if (math_->isVisible() && !channels.empty()) return math_->insert(channels.front());
  add_tiles(channels, false);
}

void SignalDialog::add_tiles(const std::vector<std::string>& channels, bool plot) {
  std::size_t first = 0;
  change([&](Layout& layout) {
    first = layout.tiles.size();
    for (const auto& channel : channels) layout.tiles.push_back({channel, plot});
  });
  tiles_->select(first, first + channels.size());
}

void SignalDialog::exchange_layout(bool save) {
  const QString filter = "Layouts (*.json)";
  const auto name = save ? QFileDialog::getSaveFileName(this, "Save layout", "layout.json", filter)
                         : QFileDialog::getOpenFileName(this, "Open layout", {}, filter);
  if (name.isEmpty()) return;
  refusal_.clear();
  const QPointer<QDialog> still_open(this);
  try {
    while_window_runs([save, file = fs::path(name.toStdString()), layout = layout_.get()] {
      if (save) return write_layout(file, with_lasting_files(layout->setup().layout));
      layout->replace(read_layout(file));
    });
  } catch (const std::runtime_error& error) {
    if (still_open) refusal_ = error.what();
  }
}

}  // namespace

void show_signal_dialog(QWidget* window, const ShownLayout& layout) {
  auto* dialog = dynamic_cast<SignalDialog*>(window->findChild<QDialog*>("signals"));
  if (dialog != nullptr && !dialog->is_for(layout)) {
    dialog->setObjectName("");
    dialog->close();
    dialog = nullptr;
  }
  if (dialog == nullptr) dialog = new SignalDialog(window, layout);
  dialog->show();
  dialog->activateWindow();
}

}  // namespace pitlink::pit
