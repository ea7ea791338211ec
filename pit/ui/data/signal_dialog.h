// Loads DBC files, searches their signals, and edits the layout. Not modal, so that Speak still
// works.
#pragma once

#include <QDialog>

#include "pit/control/layout_store.h"

class QLabel;
class QLineEdit;
class QListWidget;
class QTableWidget;

namespace pitlink::pit {

class SignalDialog : public QDialog {
 public:
  SignalDialog(QWidget* parent, LayoutStore& layouts);

 private:
  [[nodiscard]] QLayout* make_file_row();
  [[nodiscard]] QLayout* make_search_column();
  [[nodiscard]] QLayout* make_tile_column();
  void change(const std::function<void(Layout&)>& edit);
  void show_setup();
  void search();
  void add_chosen(bool plot);
  void read_limit(int row, int column);
  void move_tile(int by);
  void exchange_layout(bool save);

  LayoutStore& layouts_;
  QListWidget* files_;
  QLabel* problems_;
  QLineEdit* words_;
  QListWidget* found_;
  QTableWidget* tiles_;
};

}  // namespace pitlink::pit
