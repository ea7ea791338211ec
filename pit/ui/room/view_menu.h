// The View menu: panels, named pages, the second window and the theme. It keeps what is chosen.
#pragma once

#include <QMenu>

#include "common/sys/saver.h"
#include "pit/ui/room/panels.h"

namespace pitlink::pit {

class ViewMenu : public QMenu {
 public:
  struct Window {
    Panels& live;
    Panels& review;
    QWidget& second;
    std::function<bool()> reviewing;
  };

  /// Arranges the window as it was left.
  ViewMenu(QWidget* parent, Window window);

  /// Of the view on show, in turn.
  void show_next_page();
  /// Call now and then. It writes only when something has changed.
  void save();

 private:
  [[nodiscard]] Panels& panels() const;
  [[nodiscard]] std::vector<Workspace::Page> pages() const;
  void fill();
  void add_switch(const QString& text, bool on, const std::function<void(bool)>& set);
  void add_pages();
  void show_page(const Workspace::Page& page);
  void save_page();
  void show_second_window();

  Window window_;
  Workspace saved_;
  Saver saver_;
  Workspace workspace_;
  std::string page_on_show_;
};

}  // namespace pitlink::pit
