#include "pit/ui/signals/math_editor.h"

#include <QHeaderView>
#include <QLabel>
#include <QLineEdit>
#include <QRegularExpression>
#include <QTreeWidget>

#include "pit/ui/data/lists.h"

namespace pitlink::pit {
namespace {

constexpr const char* kMathExamples =
    "Power[kW] = Pack.Volts * Pack.Amps / 1000\n"
    "Lowest = min(BMS.Cell* !Cell13)\n"
    "Energy[kWh] = per_lap(integral(Power)) / 3600\n"
    "Also max, mean, sum, count, smooth(x, seconds), rate, abs, if(a, b, c), bit(x, n)";

Verdict value_words(const MathDefinition& definition, const Catalogue& catalogue,
                    const Traffic& traffic) {
  const auto& math = *catalogue.math();
  if (const auto problem = math.problems().find(definition.name); problem != math.problems().end())
    return {"wrong", Tone::kBad, problem->second};
  const auto* signal = catalogue.find(definition.name);
  if (signal == nullptr) return {"constant", Tone::kQuiet};
  if (const auto value = traffic.values.find(signal->name); value != traffic.values.end())
    return {signal->text_of(value->second) + " " + signal->unit};
  for (const auto* source : math.sources_of(*signal)) {
    if (!traffic.values.contains(source->name))
      return {"waits", Tone::kCaution, source->name + " has not come"};
  }
  return {"–", Tone::kQuiet};
}

}  // namespace

MathEditor::MathEditor(ChangeLayout change)
    : change_(std::move(change)),
      list_(make_table("Computed channels", {"Name", "Value", "Expression"})),
      line_(named(new QLineEdit, "Expression")) {
  line_->setPlaceholderText("Name[unit] = expression, and Enter");
  setFocusProxy(line_);
  list_->header()->setSectionResizeMode(1, QHeaderView::Interactive);
  list_->setColumnWidth(1, 110);
  connect(list_, &QTreeWidget::clicked, [this](const QModelIndex& index) {
    line_->setText(qt(definitions_.at(index.row()).text()));
  });
  connect(line_, &QLineEdit::returnPressed, [this] { save(); });
  auto* examples = make_label("small", kMathExamples);
  examples->setMinimumWidth(1);
  set_tone(*examples, Tone::kQuiet);
  auto* row = new QHBoxLayout;
  row->addWidget(line_, 1);
  add_button(*row, "Save", [this] { save(); });
  add_button(*row, "&Remove", [this] { remove(); });
  auto* column = new QVBoxLayout(this);
  column->addWidget(list_, 1);
  column->addLayout(row);
  column->addWidget(examples);
}

void MathEditor::show_channels(const DataSetup& setup, const Traffic& traffic) {
  definitions_ = setup.layout.math;
  std::vector<std::vector<Verdict>> rows;
  rows.reserve(definitions_.size());
  for (const auto& definition : definitions_) {
    rows.push_back({{definition.name},
                    value_words(definition, *setup.catalogue, traffic),
                    {definition.expression, Tone::kPlain, definition.expression}});
  }
  fill_table(*list_, rows);
}

void MathEditor::insert(const std::string& text) {
  line_->setFocus();
  line_->deselect();
  line_->insert(qt(text));
}

void MathEditor::save() {
  const auto text = line_->text();
  MathDefinition definition;
  const auto refusal = change_([&](Layout& layout) {
    definition = MathDefinition::parse(text.toStdString());
    layout.merge({.math = {definition}});
  });
  if (refusal.empty()) return line_->clear();
  const auto place = QRegularExpression("character (\\d+)").match(qt(refusal));
  if (place.hasMatch())
    line_->setCursorPosition(text.lastIndexOf(qt(definition.expression)) +
                             place.captured(1).toInt() - 1);
}

void MathEditor::remove() {
  const int row = list_->currentIndex().row();
  if (row < 0) return;
  const auto definition = definitions_.at(row);
  // It stays in the line, from where Enter brings it back.
  line_->setText(qt(definition.text()));
  change_([&](Layout& layout) { std::erase(layout.math, definition); });
}

}  // namespace pitlink::pit
