// The panels of one view: each can be resized and hidden, and the arrangement can be kept.
#pragma once

#include <QSplitter>

#include "pit/desktop/workspace.h"

namespace pitlink::pit {

class Panels {
 public:
  struct Part {
    QWidget* widget = nullptr;
    int pixels = 0;
    bool stretches = false;  ///< Those that do share what the others leave, by their pixels.
  };
  struct Habit {
    bool shown = true;
    bool in_full_screen = true;
  };

  /// Returns the widget. The name is what the View menu and a screen reader call it.
  QWidget* add(const std::string& name, QWidget* widget, Habit habit);
  /// Inner ones first.
  [[nodiscard]] QSplitter* split(const std::string& name, Qt::Orientation way,
                                 const std::vector<Part>& parts);

  /// Whether it shows until the engineer says otherwise.
  void set_usual(const std::string& name, bool shown);
  /// One that has nothing to show stays hidden, whatever was chosen.
  void set_available(const std::string& name, bool available);
  void set_shown(const std::string& name, bool shown);
  void set_full_screen(bool full_screen);
  void arrange(Arrangement arrangement);

  [[nodiscard]] std::vector<std::string> names() const;
  [[nodiscard]] bool shown(const std::string& name) const;
  [[nodiscard]] bool available(const std::string& name) const;
  [[nodiscard]] const Arrangement& arrangement() const { return arrangement_; }

 private:
  struct Panel {
    std::string name;
    QWidget* widget = nullptr;
    Habit habit;
    bool available = true;
  };
  struct Split {
    std::string name;
    QSplitter* splitter = nullptr;
    std::vector<int> usual;
    std::vector<bool> stretches;
  };

  [[nodiscard]] std::size_t index_of(const std::string& name) const;
  [[nodiscard]] std::vector<int> sizes_of(const Split& split) const;
  void note_sizes(const Split& split);
  void apply();
  void apply(const Split& split) const;

  std::vector<Panel> panels_;
  std::vector<Split> splits_;
  Arrangement arrangement_;
  bool full_screen_ = false;
};

}  // namespace pitlink::pit
