// The rows of the side panels.
#pragma once

#include <QComboBox>
#include <QFormLayout>
#include <QLabel>

#include "pit/ui/style.h"

namespace pitlink::pit {

inline QFormLayout* make_form(QWidget* parent) {
  auto* form = new QFormLayout(parent);
  form->setContentsMargins(6, 6, 6, 6);
  form->setVerticalSpacing(3);
  form->setFieldGrowthPolicy(QFormLayout::AllNonFixedFieldsGrow);
  return form;
}

/// However long its items are, it does not push the panel wider.
inline QComboBox* make_choice(const QStringList& items) {
  auto* choice = new QComboBox;
  choice->addItems(items);
  choice->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  return choice;
}

/// Alt and the letter after "&" in the text go to the field.
inline QLabel* add_row(QFormLayout& form, const QString& text, QWidget* field) {
  auto* label = make_label("", text);
  label->setBuddy(field);
  form.addRow(label, field);
  return label;
}

}  // namespace pitlink::pit
