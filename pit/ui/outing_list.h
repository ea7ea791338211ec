// The outings in a folder, together with those that are still on the car.
#pragma once

#include <QWidget>
#include <functional>

#include "pit/control/outing_rows.h"

class QLabel;
class QListWidget;
class QProgressBar;
class QPushButton;

namespace pitlink::pit {

class OutingList : public QWidget {
 public:
  struct Actions {
    std::function<void(const fs::path&)> open;
    /// Copies an outing from the car; for the current one, up to this moment.
    std::function<void(const OutingCopy&)> fetch;
  };

  OutingList(fs::path root, Actions actions);

  /// Reads the folder again, and opens the newest outing if none is open.
  void rescan();
  void show_copy(const std::string& car_name, const CopyState& copy);

 private:
  void rebuild();
  void open_choice();
  void show_choice();
  void choose_folder();
  [[nodiscard]] const OutingRow* chosen() const;

  fs::path root_;
  Actions actions_;
  std::vector<FoundOuting> found_;
  std::string car_name_;
  CopyState copy_;
  bool had_holes_ = false;
  std::vector<OutingRow> rows_;
  QListWidget* list_;
  QProgressBar* progress_;
  QLabel* holes_label_;
  QLabel* copy_label_;
  QPushButton* fetch_;
};

}  // namespace pitlink::pit
