#include "pit/ui/data/lists.h"

#include <QBoxLayout>
#include <QHeaderView>
#include <QLabel>
#include <QScrollBar>
#include <QTreeWidget>

#include "common/telemetry/math/names.h"
#include "common/words/clock_text.h"
#include "pit/outings/data/moments.h"
#include "pit/ui/style.h"

namespace pitlink::pit {
namespace {

constexpr std::size_t kMostRemarks = 3;

/// A long name would crowd out the value. The tool tip has it whole.
std::string brief_name(const std::string& channel) {
  return channel.size() > 20 ? std::string(own_name(channel)) : channel;
}

}  // namespace

QTreeWidget* make_table(const QString& name, const QStringList& headings) {
  auto* table = named(new QTreeWidget, name);
  table->setHeaderLabels(headings);
  table->setRootIsDecorated(false);
  table->setUniformRowHeights(true);
  table->setFocusPolicy(Qt::NoFocus);
  table->setMinimumSize(120, 48);
  table->header()->setSectionsMovable(false);
  table->header()->setMinimumSectionSize(24);
  table->header()->setSectionResizeMode(QHeaderView::ResizeToContents);
  return table;
}

void fill_table(QTreeWidget& table, const std::vector<std::vector<Verdict>>& rows) {
  while (table.topLevelItemCount() > std::ssize(rows))
    delete table.topLevelItem(table.topLevelItemCount() - 1);
  for (int row = 0; row < std::ssize(rows); ++row) {
    auto* item =
        row < table.topLevelItemCount() ? table.topLevelItem(row) : new QTreeWidgetItem(&table);
    for (int column = 0; column < table.columnCount(); ++column) {
      const auto cell = column < std::ssize(rows[row]) ? rows[row][column] : Verdict{};
      item->setText(column, qt(cell.text));
      item->setToolTip(column, plain_tip(qt(cell.detail)));
      item->setData(column, Qt::ForegroundRole,
                    cell.tone == Tone::kPlain ? QVariant() : QVariant(QBrush(ink_of(cell.tone))));
    }
  }
}

LapList::LapList(std::function<void(const Lap&)> on_lap)
    : view_(make_table("Lap times", {"Lap", "Time", "Gap"})), remarks_(make_label("small")) {
  remarks_->setWordWrap(true);
  remarks_->setMinimumWidth(1);
  remarks_->hide();
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->setSpacing(2);
  column->addWidget(view_, 1);
  column->addWidget(remarks_);
  if (!on_lap) view_->setSelectionMode(QAbstractItemView::NoSelection);
  connect(view_, &QTreeWidget::clicked,
          [this, on_lap = std::move(on_lap)](const QModelIndex& index) {
            const auto lap = table_.rows.at(index.row()).lap;
            if (on_lap && lap) on_lap(*lap);
          });
}

void LapList::show_table(LapTable table) {
  const auto* scroll = view_->verticalScrollBar();
  const bool follows_newest = !table_.rows.empty() && table.rows.size() > table_.rows.size() &&
                              scroll->value() == scroll->maximum();
  table_ = std::move(table);
  QStringList headings;
  for (const auto& heading : table_.headings) headings.append(qt(heading));
  view_->setColumnCount(headings.size());
  view_->setHeaderLabels(headings);
  std::vector<std::vector<Verdict>> rows(table_.rows.size());
  std::ranges::transform(table_.rows, rows.begin(), &LapTable::Row::cells);
  fill_table(*view_, rows);
  if (follows_newest) view_->scrollToBottom();

  const auto& remarks = table_.remarks;
  Verdict all;
  for (std::size_t index = 0; index < remarks.size(); ++index) {
    all.detail += remarks[index].text + "\n";
    if (index < kMostRemarks) all.text += (index > 0 ? "\n" : "") + remarks[index].text;
    all.tone = remarks[index].tone;
  }
  show_verdict(*remarks_, all);
  remarks_->setVisible(!remarks.empty());
}

void LapList::point_at(int lap) {
  auto* item = view_->topLevelItem(lap - 1);
  if (view_->currentItem() != item) view_->setCurrentItem(item);
}

MomentList::MomentList(const char* when_empty, std::function<void(std::size_t)> on_choice)
    : when_empty_(when_empty), view_(make_table("Marks and alarms", {"Time", "What"})) {
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->addWidget(view_);
  view_->setHeaderHidden(true);
  view_->header()->setSectionResizeMode(1, QHeaderView::Stretch);
  view_->setTextElideMode(Qt::ElideRight);
  if (!on_choice) view_->setSelectionMode(QAbstractItemView::NoSelection);
  connect(view_, &QTreeWidget::clicked, [this, on_choice = std::move(on_choice)] {
    if (on_choice && chosen()) on_choice(*chosen());
  });
  show_rows({});
}

MomentList::Row MomentList::row_of(const Event& moment) {
  auto brief = moment;
  brief.channel = brief_name(moment.channel);
  return {clock_text(moment.at),
          {moment_text(brief), moment.kind == Event::Kind::kAlarm ? Tone::kCaution : Tone::kPlain,
           moment_text(moment)}};
}

MomentList::Row MomentList::present_row(const std::string& channel, const std::string& value,
                                        Tone tone) {
  const auto words = (value.starts_with("was ") ? " " : " is ") + value;
  return {"now", {brief_name(channel) + words, tone, channel + words}};
}

void MomentList::show_rows(std::vector<Row> rows) {
  count_ = rows.size();
  if (rows.empty()) rows.push_back({"", {when_empty_, Tone::kQuiet}});
  std::vector<std::vector<Verdict>> cells;
  for (auto& row : rows) {
    if (row.what.detail.empty()) row.what.detail = row.what.text;
    cells.push_back({{row.time}, row.what});
  }
  fill_table(*view_, cells);
}

std::optional<std::size_t> MomentList::chosen() const {
  const auto row = static_cast<std::size_t>(view_->currentIndex().row());
  return row < count_ ? std::optional(row) : std::nullopt;
}

}  // namespace pitlink::pit
