#include "pit/ui/outing_list.h"

#include <fmt/format.h>

#include <QBoxLayout>
#include <QDateTime>
#include <QFileDialog>
#include <QLabel>
#include <QListWidget>
#include <QProgressBar>
#include <QPushButton>

#include <QMenu>

#include "pit/ui/room/dialogs.h"
#include "pit/ui/style.h"
#include "pit/ui/while_window_runs.h"
#include "pit/words/verdicts.h"
#include "pit/words/wording.h"
#include "proto/note_change.h"

namespace pitlink::pit {
namespace {

QString text_for(const OutingRow& row, const OutingFacts& facts) {
  if (std::error_code ignored; fs::is_regular_file(row.here.folder, ignored))
    return qt(row.title() + "\nA log without video\n" + facts.text());
  const auto started =
      QDateTime::fromString(qt(row.here.manifest.started), Qt::ISODate).toLocalTime();
  const auto copy = row.copy_words();
  return qt(row.title() + "\n") +
         (started.isValid()
              ? started.toString("d MMM yyyy, HH:mm") + (row.date_is_unsure() ? " (unsure)" : "")
              : "Date unknown") +
         qt(copy.empty() ? "" : ", " + copy) + qt("\n" + facts.text());
}

}  // namespace

OutingList::OutingList(fs::path root, Library& library, Actions actions)
    : own_root_(root),
      root_(std::move(root)),
      actions_(std::move(actions)),
      finder_(library),
      list_(named(new QListWidget, "Outing list")),
      progress_(new QProgressBar),
      holes_label_(make_label("small")),
      copy_label_(make_label("small")),
      fetch_(make_button("Fetch", "Copy this outing from the car, up to now", "slim")),
      notes_(make_button("Notes…", "Who drove, and what there is to say", "slim")),
      remove_(make_button("Remove…", "Remove this outing from the pit or the car", "slim")),
      room_label_(make_label("small")) {
  room_label_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  auto* ends = new QMenu(remove_);
  ends->addAction("From the pit…", [this] { remove(End::kPit); });
  ends->addAction("From the car…", [this] { remove(End::kCar); });
  remove_->setMenu(ends);
  auto* heading = new QHBoxLayout;
  heading->addWidget(make_label("heading", "OUTINGS"), 1);
  heading->addWidget(remove_);
  setMinimumWidth(220);
  list_->setMinimumHeight(58);
  list_->setFocusPolicy(Qt::NoFocus);
  list_->setUniformItemSizes(true);
  list_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  list_->setStyleSheet(
      "QListWidget::item { padding: 3px; } QListWidget::item:selected { background: #0f56b3; "
      "color: white; }");
  holes_label_->setWordWrap(true);
  copy_label_->setWordWrap(true);
  auto* open =
      make_button("Folder…", "Review from another folder, such as the car's stick", "slim");
  auto* log = make_button("File…", "Review a pack, or a CAN or GPS logger's file", "slim");
  auto* buttons = new QHBoxLayout;
  buttons->addWidget(fetch_);
  buttons->addWidget(notes_);
  buttons->addWidget(open);
  buttons->addWidget(log);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->setSpacing(3);
  column->addLayout(heading);
  column->addWidget(list_, 1);
  column->addWidget(progress_);
  column->addWidget(holes_label_);
  column->addWidget(copy_label_);
  column->addWidget(room_label_);
  column->addLayout(buttons);
  connect(notes_, &QPushButton::clicked, [this] { edit_notes(); });
  connect(open, &QPushButton::clicked, [this] { choose_folder(); });
  connect(log, &QPushButton::clicked, [this] { choose_log(); });
  connect(fetch_, &QPushButton::clicked, [this] {
    if (const auto* row = chosen(); row != nullptr && row->on_car) actions_.fetch(*row->on_car);
  });
  connect(list_, &QListWidget::currentRowChanged, [this] { open_choice(); });
  show_choice();
}

void OutingList::find() {
  found_ = find_outings(root_);
  if (root_ == own_root_ || copy_.outings.empty()) return;
  // The car's outings stay in the list, whichever folder or file is on show.
  for (auto& own : find_outings(own_root_)) {
    const auto is_it = [&](const auto& id) { return id == own.manifest.id; };
    if (std::ranges::any_of(copy_.outings, is_it,
                            [](const OutingCopy& each) { return each.listed.id; }) &&
        std::ranges::none_of(found_, is_it,
                             [](const FoundOuting& each) { return each.manifest.id; }))
      found_.push_back(std::move(own));
  }
}

void OutingList::remove(End end) {
  if (chosen() == nullptr) return;
  const auto row = *chosen();
  if (!confirm(this, "Remove the outing?", qt(row.question_before_removal(end)))) return;
  if (end == End::kPit) actions_.open({});
  try {
    while_window_runs([&] { actions_.remove(row, end); });
  } catch (const std::runtime_error& error) {
    warn(this, "The outing is not removed", qt(sentence(error.what())));
  }
  rescan();
}

void OutingList::rescan() {
  find();
  rebuild();
  if (list_->currentRow() < 0 && !rows_.empty()) return list_->setCurrentRow(0);
  open_choice();
}

void OutingList::show_copy(const PitState& state) {
  const auto& copy = state.copy;
  show_verdict(*room_label_, room_verdict(own_root_, state));
  const auto whole = [](const CopyState& each) {
    return std::ranges::count_if(each.outings, &OutingCopy::whole);
  };
  const auto* row = chosen();
  const bool was_whole = row == nullptr || !row->on_car || row->on_car->whole;
  const bool holes_filled = had_holes_ && copy.holes.none();
  had_holes_ = !copy.holes.none() && (had_holes_ || copy.holes.missing > 0us);
  const bool has_more = whole(copy) > whole(copy_);
  car_name_ = state.line.car_name;
  copy_ = copy;
  if (has_more) find();
  rebuild();
  row = chosen();
  if (row == nullptr || !row->on_car) return;
  if ((!was_whole && row->on_car->whole) || (holes_filled && row->on_car->current && isVisible()))
    open_choice();
}

void OutingList::refresh() {
  if (note_change(shown_version_, finder_.version())) rebuild();
}

void OutingList::look_again() {
  if (const auto* row = chosen()) finder_.look_again(row->here.folder);
}

std::optional<OutingFacts> OutingList::facts_of(const OutingRow& row) {
  if (row.here.folder.empty()) return std::nullopt;
  return finder_.facts_of(row.here.folder);
}

std::vector<std::pair<OutingRow, OutingFacts>> OutingList::with_facts() {
  std::vector<std::pair<OutingRow, OutingFacts>> known;
  for (const auto& row : rows_) {
    if (auto facts = facts_of(row)) known.emplace_back(row, std::move(*facts));
  }
  return known;
}

std::vector<std::pair<fs::path, QString>> OutingList::others() const {
  std::vector<std::pair<fs::path, QString>> outings;
  for (int index = 0; index < list_->count(); ++index) {
    const auto& folder = rows_[index].here.folder;
    if (index != list_->currentRow() && !folder.empty())
      outings.emplace_back(folder, list_->item(index)->text().trimmed().replace('\n', ", "));
  }
  return outings;
}

void OutingList::edit_notes() {
  if (chosen() == nullptr) return;
  const auto folder = chosen()->here.folder;
  actions_.edit_notes();
  finder_.look_again(folder);
}

void OutingList::rebuild() {
  const auto before = chosen() != nullptr ? std::optional(chosen()->here) : std::nullopt;
  rows_ = outing_rows(found_, car_name_, copy_);

  const QSignalBlocker quiet(list_);
  while (list_->count() > std::ssize(rows_)) delete list_->takeItem(list_->count() - 1);
  while (list_->count() < std::ssize(rows_)) list_->addItem("");
  int choice = -1;
  for (int index = 0; index < list_->count(); ++index) {
    const auto& here = rows_[index].here;
    const auto facts = facts_of(rows_[index]).value_or(OutingFacts{});
    list_->item(index)->setText(text_for(rows_[index], facts));
    list_->item(index)->setToolTip(plain_tip(qt(facts.notes)));
    if (!before || choice >= 0) continue;
    const bool same = before->folder.empty()
                          ? here.manifest.id == before->manifest.id && here.number == before->number
                          : here.folder == before->folder;
    if (same) choice = index;
  }
  if (choice != list_->currentRow()) list_->setCurrentRow(choice);
  show_choice();
}

void OutingList::open_choice() {
  show_choice();
  const auto* row = chosen();
  if (row != nullptr && row->on_car) finder_.look_again(row->here.folder);
  actions_.open(row != nullptr ? row->here.folder : fs::path());
}

void OutingList::show_choice() {
  const auto* row = chosen();
  const auto on_car = row != nullptr ? row->on_car : std::nullopt;
  notes_->setEnabled(row != nullptr && !row->here.folder.empty());
  for (const auto end : {End::kPit, End::kCar})
    remove_->menu()
        ->actions()
        .at(static_cast<int>(end))
        ->setEnabled(row != nullptr && row->can_be_removed(end, own_root_));
  fetch_->setVisible(copy_.listed);
  fetch_->setEnabled(row != nullptr && row->can_be_fetched());
  fetch_->setText(on_car && fetch_->isEnabled() && !on_car->current
                      ? qt("&Fetch " + size_text(on_car->listed.bytes))
                      : "&Fetch");
  progress_->setVisible(on_car && on_car->wanted && !on_car->whole);
  progress_->setValue(on_car ? row->percent_copied() : 0);
  auto holes = holes_verdict(copy_.holes);
  holes_label_->setVisible(!holes.text.empty());
  holes.text = copy_.holes.none() ? sentence(holes.text) : "Holes: " + holes.text;
  show_verdict(*holes_label_, holes);
  // The list needs the room, and the line above says as much.
  copy_label_->setVisible(copy_.listed &&
                          !(copy_.holes.none() && copy_.whole() && copy_.problem.empty()));
  show_verdict(*copy_label_,
               {"Copy: " + copy_text(copy_), copy_.problem.empty() ? Tone::kQuiet : Tone::kBad});
}

void OutingList::choose_folder() {
  show_root(
      QFileDialog::getExistingDirectory(this, "Open a folder of outings", qt(root_.string())));
}

void OutingList::choose_log() {
  show_root(
      QFileDialog::getOpenFileName(this, "Open a pack, or a CAN or GPS log", qt(root_.string())));
}

void OutingList::show_root(const QString& root) {
  if (root.isEmpty()) return;
  root_ = root.toStdString();
  list_->setCurrentRow(-1);
  rescan();
}

const OutingRow* OutingList::chosen() const {
  const int index = list_->currentRow();
  return index >= 0 && index < std::ssize(rows_) ? &rows_[index] : nullptr;
}

}  // namespace pitlink::pit
