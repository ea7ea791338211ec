// The layout's computed channels, with their values, and a line to write one in.
#pragma once

#include <QWidget>

#include "pit/ui/signals/layout_editor.h"

class QLineEdit;
class QTreeWidget;

namespace pitlink::pit {

class MathEditor : public QWidget {
 public:
  explicit MathEditor(ChangeLayout change);

  void show_channels(const DataSetup& setup, const Traffic& traffic);
  /// At the cursor, so that a long name need not be typed.
  void insert(const std::string& text);

 private:
  void save();
  void remove();

  ChangeLayout change_;
  std::vector<MathDefinition> definitions_;
  QTreeWidget* list_;
  QLineEdit* line_;
};

}  // namespace pitlink::pit
