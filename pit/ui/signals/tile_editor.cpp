#include "pit/ui/signals/tile_editor.h"

#include <QCheckBox>
#include <QHeaderView>
#include <QLabel>
#include <QLineEdit>
#include <QTreeWidget>
#include <ranges>

#include <fmt/ranges.h>

#include "common/sys/error.h"
#include "common/telemetry/math/names.h"
#include "pit/ui/data/lists.h"
#include "proto/plain_text.h"

namespace pitlink::pit {
namespace {

std::string limit_text(std::optional<double> value) {
  return value ? fmt::format("{:.10g}", *value) : "";
}

std::string wait_text(const Tile& tile) {
  return tile.wait > 0us ? limit_text(to_seconds(tile.wait)) : "";
}

std::optional<double> typed_number(QString text) {
  if (text.isEmpty()) return std::nullopt;
  bool is_number = false;
  const double number = text.replace(',', '.').toDouble(&is_number);
  if (!is_number || !std::isfinite(number)) fail("that must be a number, or empty for none");
  return number;
}

void set_wait(Tile& tile, const QString& text) {
  const double seconds = typed_number(text).value_or(0);
  if (seconds < 0 || seconds > to_seconds(kLongestAlarmWait))
    fail("an alarm can wait from 0 to {} seconds", kLongestAlarmWait / 1s);
  tile.wait = from_seconds(seconds);
}

std::string alarm_words(const Tile& tile) {
  if (!tile.has_limit()) return "";
  std::vector<std::string> parts;
  if (tile.low) parts.push_back("< " + limit_text(tile.low));
  if (tile.high) parts.push_back("> " + limit_text(tile.high));
  if (!tile.states.empty()) parts.push_back("on " + tile.states);
  if (tile.warn_low) parts.push_back("warns < " + limit_text(tile.warn_low));
  if (tile.warn_high) parts.push_back("warns > " + limit_text(tile.warn_high));
  auto words = fmt::format("{}", fmt::join(parts, ", "));
  if (tile.wait > 0us) words += " for " + wait_text(tile) + " s";
  return tile.when.empty() ? words : words + " when " + tile.when;
}

}  // namespace

TileEditor::TileEditor(ChangeLayout change)
    : change_(std::move(change)),
      list_(make_table("Chosen channels", {"Channel", "As", "Alarm"})),
      plot_(new QCheckBox("Plo&t")) {
  list_->setFocusPolicy(Qt::StrongFocus);
  list_->setSelectionMode(QAbstractItemView::ExtendedSelection);
  list_->setToolTip(
      "Select several with Shift or Ctrl, or all with Ctrl+A, to change them at once");
  list_->header()->setSectionResizeMode(0, QHeaderView::Interactive);
  list_->setColumnWidth(0, 310);
  list_->setTextElideMode(Qt::ElideMiddle);
  connect(list_, &QTreeWidget::itemSelectionChanged, this, [this] { show_fields(); });
  auto* buttons = new QHBoxLayout;
  add_button(*buttons, "Up", [this] { move_selected(-1); });
  add_button(*buttons, "Down", [this] { move_selected(1); });
  add_button(*buttons, "Select all", [this] { list_->selectAll(); });
  add_button(*buttons, "&Remove", [this] { remove_selected(); });
  auto* column = new QVBoxLayout(this);
  column->addWidget(list_, 1);
  column->addLayout(make_fields());
  column->addLayout(buttons);
  show_fields();
}

QLayout* TileEditor::make_fields() {
  auto* grid = new QGridLayout;
  grid->setVerticalSpacing(4);
  add_field(*grid, {0, 0, 3, 1}, "Lab&el", "In place of the channel's name",
            {[](const Tile& tile) { return tile.label; },
             [](Tile& tile, const QString& text) {
               tile.label = plain_text(text.toStdString(), kMaxNameBytes);
             }});
  grid->addWidget(plot_, 0, 4, 1, 2);
  add_field(*grid, {0, 1, 1, 1}, "Alarm &below", "Empty for no limit",
            {[](const Tile& tile) { return limit_text(tile.low); },
             [](Tile& tile, const QString& text) { tile.low = typed_number(text); }});
  add_field(*grid, {2, 1, 1, 1}, "abo&ve", "Empty for no limit",
            {[](const Tile& tile) { return limit_text(tile.high); },
             [](Tile& tile, const QString& text) { tile.high = typed_number(text); }});
  add_field(*grid, {4, 1, 1, 1}, "&for seconds", "How long the value must stay past the limit",
            {wait_text, set_wait});
  add_field(*grid, {0, 2, 5, 1}, "Only &when", "An expression, such as Engine.Speed > 3000",
            {[](const Tile& tile) { return tile.when; },
             [](Tile& tile, const QString& text) { tile.when = text.toStdString(); }});
  add_field(*grid, {0, 3, 1, 1}, "Warn below", "Turns amber, without a sound",
            {[](const Tile& tile) { return limit_text(tile.warn_low); },
             [](Tile& tile, const QString& text) { tile.warn_low = typed_number(text); }});
  add_field(*grid, {2, 3, 1, 1}, "or above", "Turns amber, without a sound",
            {[](const Tile& tile) { return limit_text(tile.warn_high); },
             [](Tile& tile, const QString& text) { tile.warn_high = typed_number(text); }});
  add_field(*grid, {4, 3, 1, 1}, "Alarm on", "States, numbers or bits, such as FAULT, 7, bit 3",
            {[](const Tile& tile) { return tile.states; },
             [](Tile& tile, const QString& text) { tile.states = text.toStdString(); }});
  connect(plot_, &QCheckBox::clicked,
          [this](bool plot) { change_selected([plot](Tile& tile) { tile.plot = plot; }); });
  return grid;
}

void TileEditor::add_field(QGridLayout& grid, QRect cells, const QString& label, const QString& tip,
                           Field field) {
  auto* caption = make_label("", label);
  caption->setBuddy(field.edit = new QLineEdit);
  field.edit->setToolTip(tip);
  grid.addWidget(caption, cells.y(), cells.x());
  grid.addWidget(field.edit, cells.y(), cells.x() + 1, 1, cells.width());
  connect(field.edit, &QLineEdit::editingFinished, this, [this, field] {
    if (!field.edit->isModified()) return;
    const auto text = field.edit->text().trimmed();
    field.edit->setModified(false);
    // What was refused stays in its field to be mended, but not once the field is left.
    if (change_selected([&](Tile& tile) { field.write(tile, text); })) return;
    field.edit->setModified(field.edit->hasFocus());
    show_fields();
  });
  fields_.push_back(field);
}

void TileEditor::show_tiles(const std::vector<Tile>& tiles) {
  if (tiles == tiles_) return;
  tiles_ = tiles;
  std::vector<std::vector<Verdict>> rows;
  rows.reserve(tiles_.size());
  for (const auto& tile : tiles_) {
    rows.push_back({{tile.label.empty() ? tile.channel : tile.label, Tone::kPlain, tile.channel},
                    {is_pattern(tile.channel) ? "bars"
                     : tile.plot              ? "plot"
                                              : "number"},
                    {alarm_words(tile), Tone::kPlain, alarm_words(tile)}});
  }
  fill_table(*list_, rows);
  show_fields();
}

void TileEditor::show_fields() {
  const auto rows = selected();
  for (const auto& field : fields_) {
    field.edit->setEnabled(!rows.empty());
    if (field.edit->hasFocus() && field.edit->isModified()) continue;
    const auto first = rows.empty() ? "" : field.read(tiles_[rows.front()]);
    const bool alike = std::ranges::all_of(
        rows, [&](std::size_t row) { return field.read(tiles_[row]) == first; });
    field.edit->setText(alike ? qt(first) : "");
    field.edit->setPlaceholderText(alike ? "" : "various");
  }
  plot_->setEnabled(!rows.empty());
  plot_->setChecked(!rows.empty() &&
                    std::ranges::all_of(rows, [&](std::size_t row) { return tiles_[row].plot; }));
}

std::vector<std::size_t> TileEditor::selected() const {
  std::vector<std::size_t> rows;
  for (int row = 0;
       row < std::min<int>(list_->topLevelItemCount(), static_cast<int>(tiles_.size())); ++row) {
    if (list_->topLevelItem(row)->isSelected()) rows.push_back(row);
  }
  return rows;
}

void TileEditor::select(std::size_t first, std::size_t end) {
  if (first >= end || end > tiles_.size()) return;
  const auto index = [&](std::size_t row) {
    return list_->model()->index(static_cast<int>(row), 0);
  };
  list_->setCurrentIndex(index(end - 1));
  list_->selectionModel()->select(QItemSelection(index(first), index(end - 1)),
                                  QItemSelectionModel::ClearAndSelect | QItemSelectionModel::Rows);
}

bool TileEditor::change_selected(const std::function<void(Tile&)>& edit) {
  return change_([&](Layout& layout) {
           if (layout.tiles != tiles_)
             fail("the layout has just been changed elsewhere; try again");
           for (const auto row : selected()) edit(layout.tiles[row]);
         })
      .empty();
}

void TileEditor::move_selected(int by) {
  auto rows = selected();
  if (rows.empty() || (by < 0 ? rows.front() == 0 : rows.back() + 1 == tiles_.size())) return;
  if (by > 0) std::ranges::reverse(rows);
  change_([&](Layout& layout) {
    if (layout.tiles != tiles_) return;
    for (const auto row : rows) std::swap(layout.tiles[row], layout.tiles[row + by]);
  });
  list_->clearSelection();
  for (const auto row : rows) {
    if (auto* item = list_->topLevelItem(static_cast<int>(row) + by)) item->setSelected(true);
  }
}

void TileEditor::remove_selected() {
  const auto rows = selected();
  list_->clearSelection();
  change_([&](Layout& layout) {
    if (layout.tiles != tiles_) return;
    for (const auto row : std::views::reverse(rows))
      layout.tiles.erase(layout.tiles.begin() + static_cast<std::ptrdiff_t>(row));
  });
}

}  // namespace pitlink::pit
