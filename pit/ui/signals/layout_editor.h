// What the parts of the signal dialog share: a way to change the layout, and buttons.
#pragma once

#include <QBoxLayout>
#include <QPushButton>

#include "pit/ui/data/shown_layout.h"
#include "pit/ui/style.h"

namespace pitlink::pit {

/// Shows a refusal to the engineer, and returns it. Empty when the change was made.
using ChangeLayout = std::function<std::string(const EditableLayout::Edit&)>;

inline QPushButton* add_button(QBoxLayout& row, const QString& text, std::function<void()> action) {
  auto* button = make_button(text, "");
  button->setAutoDefault(false);
  QObject::connect(button, &QPushButton::clicked, std::move(action));
  row.addWidget(button);
  return button;
}

}  // namespace pitlink::pit
