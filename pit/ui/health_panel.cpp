#include "pit/ui/health_panel.h"

#include <QFormLayout>
#include <QLabel>

#include "pit/ui/style.h"
#include "pit/words/health_rows.h"

namespace pitlink::pit {

HealthPanel::HealthPanel() : form_(new QFormLayout(this)) {
  form_->setContentsMargins(0, 0, 0, 0);
  form_->setVerticalSpacing(0);
  form_->setFieldGrowthPolicy(QFormLayout::AllNonFixedFieldsGrow);
  show_state({});
}

void HealthPanel::show_state(const PitState& state) {
  const auto rows = health_rows(state);
  if (!std::ranges::equal(rows, names_, {}, &HealthRow::name)) {
    while (form_->rowCount() > 0) form_->removeRow(0);
    names_.clear();
    values_.clear();
    for (const auto& row : rows) {
      names_.push_back(row.name);
      auto* value =
          values_.emplace_back(make_label(row.verdict ? "strong" : "heading", qt(row.name)));
      value->setWordWrap(true);
      // A long path must not push the panel wider.
      value->setMinimumWidth(1);
      value->setContentsMargins(0, row.verdict ? 0 : 6, 0, 0);
      if (row.verdict) {
        form_->addRow(make_label("", qt(row.name)), value);
      } else {
        form_->addRow(value);
      }
    }
  }
  cautions_.clear();
  for (std::size_t index = 0; index < rows.size(); ++index) {
    const auto& verdict = rows[index].verdict;
    if (!verdict) continue;
    show_verdict(*values_[index], *verdict);
    if (verdict->tone == Tone::kCaution) cautions_.push_back(values_[index]);
  }
}

bool HealthPanel::shows_every_caution_in(const QWidget& view) const {
  return std::ranges::all_of(cautions_, [&](const QLabel* caution) {
    return view.rect().contains(caution->mapTo(&view, caution->rect().center()));
  });
}

}  // namespace pitlink::pit
