// The large map, with the tools for its lines and the saved tracks.
#pragma once

#include <QWidget>

#include "pit/ui/data/track_map.h"

class QBoxLayout;
class QMenu;
class QPushButton;

namespace pitlink::pit {

class MapPanel : public QWidget {
 public:
  /// Both as for `TrackMap`.
  explicit MapPanel(const ShownLayout& layout, std::function<void(Point)> on_click = nullptr);

  void show_track(TrackView track);
  /// Puts a tool of review's below the map.
  void add_tool(QWidget* tool);
  [[nodiscard]] TrackMap& map() const { return *map_; }

 private:
  void fill_menu(QMenu& menu);
  void name_track();

  const ShownLayout& layout_;
  TrackMap* map_;
  QPushButton* undo_;
  QBoxLayout* column_;
};

}  // namespace pitlink::pit
