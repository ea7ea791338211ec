// The layout's tiles. The fields below the list change every row that is selected.
#pragma once

#include <QWidget>

#include "pit/ui/signals/layout_editor.h"

class QCheckBox;
class QGridLayout;
class QLineEdit;
class QTreeWidget;

namespace pitlink::pit {

class TileEditor : public QWidget {
 public:
  explicit TileEditor(ChangeLayout change);

  void show_tiles(const std::vector<Tile>& tiles);
  void select(std::size_t first, std::size_t end);

 private:
  struct Field {
    std::string (*read)(const Tile&) = nullptr;
    void (*write)(Tile&, const QString&) = nullptr;  ///< Throws on a text that makes no sense.
    QLineEdit* edit = nullptr;
  };

  [[nodiscard]] QLayout* make_fields();
  void add_field(QGridLayout& grid, QRect cells, const QString& label, const QString& tip,
                 Field field);
  void show_fields();
  [[nodiscard]] std::vector<std::size_t> selected() const;
  /// False when it was refused.
  bool change_selected(const std::function<void(Tile&)>& edit);
  void move_selected(int by);
  void remove_selected();

  ChangeLayout change_;
  std::vector<Tile> tiles_;
  QTreeWidget* list_;
  QCheckBox* plot_;
  std::vector<Field> fields_;
};

}  // namespace pitlink::pit
