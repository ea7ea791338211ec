#include "pit/ui/signals/channel_finder.h"

#include <QApplication>
#include <QBoxLayout>
#include <QDialog>
#include <QDialogButtonBox>
#include <QHeaderView>
#include <QKeyEvent>
#include <QLineEdit>
#include <QTreeWidget>

#include <QStyledItemDelegate>

#include "common/telemetry/channels/channel_search.h"
#include "common/telemetry/math/names.h"
#include "pit/ui/data/lists.h"
#include "pit/ui/room/dialogs.h"
#include "pit/ui/style.h"
#include "proto/note_change.h"

namespace pitlink::pit {
namespace {

class CutAtEnd : public QStyledItemDelegate {
 public:
  using QStyledItemDelegate::QStyledItemDelegate;

 protected:
  void initStyleOption(QStyleOptionViewItem* option, const QModelIndex& index) const override {
    QStyledItemDelegate::initStyleOption(option, index);
    option->textElideMode = Qt::ElideRight;
  }
};

constexpr std::size_t kMostFound = 500;

}  // namespace

ChannelFinder::ChannelFinder(const ShownLayout& layout, const std::function<void()>& on_choice)
    : layout_(layout),
      words_(named(new QLineEdit, "Search")),
      list_(make_table("Found channels", {"Channel", "Value"})) {
  words_->setPlaceholderText("Search names and units; * gathers many");
  words_->setClearButtonEnabled(true);
  words_->installEventFilter(this);
  setFocusProxy(words_);
  list_->setFocusPolicy(Qt::ClickFocus);
  list_->setSelectionMode(QAbstractItemView::ExtendedSelection);
  // The end of a name says most.
  list_->setTextElideMode(Qt::ElideLeft);
  list_->header()->setStretchLastSection(false);
  list_->header()->setSectionResizeMode(0, QHeaderView::Stretch);
  list_->header()->setSectionResizeMode(1, QHeaderView::Interactive);
  list_->setColumnWidth(1, 120);
  // A name loses its start, but a number must not.
  list_->setItemDelegateForColumn(1, new CutAtEnd(list_));
  connect(words_, &QLineEdit::textChanged, [this] { search(); });
  connect(words_, &QLineEdit::returnPressed, on_choice);
  connect(list_, &QTreeWidget::doubleClicked, on_choice);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->addWidget(words_);
  column->addWidget(list_);
  refresh();
}

bool ChannelFinder::eventFilter(QObject* /*target*/, QEvent* event) {
  const auto* key = event->type() == QEvent::KeyPress ? dynamic_cast<QKeyEvent*>(event) : nullptr;
  if (key == nullptr || (key->key() != Qt::Key_Up && key->key() != Qt::Key_Down)) return false;
  QApplication::sendEvent(list_, event);
  return true;
}

void ChannelFinder::refresh() {
  traffic_ = layout_.traffic();
  if (note_change(catalogue_, layout_.setup().catalogue)) return search();
  show_found();
}

void ChannelFinder::search() {
  found_ = search_channels(*catalogue_, words_->text().toStdString(), traffic_);
  list_->clear();
  show_found();
  if (!found_.empty()) list_->setCurrentItem(list_->topLevelItem(0));
  if (pattern()) list_->selectAll();
}

void ChannelFinder::show_found() {
  std::vector<std::vector<Verdict>> rows;
  for (const auto* signal : std::span(found_).first(std::min(found_.size(), kMostFound))) {
    const auto value = traffic_.values.find(signal->name);
    const bool heard = value != traffic_.values.end();
    const auto tone = heard ? Tone::kPlain : Tone::kQuiet;
    rows.push_back({{signal->name, tone, signal->name},
                    {(heard ? signal->text_of(value->second) : "–") + " " + signal->unit, tone}});
  }
  if (found_.size() > kMostFound)
    rows.push_back({{"… and more; type to narrow the search", Tone::kQuiet}});
  fill_table(*list_, rows);
}

std::vector<std::string> ChannelFinder::chosen() const {
  std::vector<std::string> names;
  for (int row = 0; row < static_cast<int>(std::min(found_.size(), kMostFound)); ++row) {
    if (list_->topLevelItem(row)->isSelected()) names.push_back(found_[row]->name);
  }
  return names;
}

std::optional<std::string> ChannelFinder::pattern() const {
  const auto text = words_->text().trimmed().toStdString();
  return is_pattern(text) && !found_.empty() ? std::optional(text) : std::nullopt;
}

std::vector<std::string> ask_for_channels(QWidget* parent, const ShownLayout& layout) {
  QDialog dialog(parent);
  dialog.setWindowTitle("Choose channels");
  auto* finder = new ChannelFinder(layout, [&dialog] { dialog.accept(); });
  auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
  QObject::connect(buttons, &QDialogButtonBox::accepted, &dialog, &QDialog::accept);
  QObject::connect(buttons, &QDialogButtonBox::rejected, &dialog, &QDialog::reject);
  auto* column = new QVBoxLayout(&dialog);
  column->addWidget(finder);
  column->addWidget(buttons);
  fit_to_screen(dialog, {560, 460});
  return dialog.exec() == QDialog::Accepted ? finder->chosen() : std::vector<std::string>();
}

}  // namespace pitlink::pit
