// The outings in a folder, together with those that are still on the car.
#pragma once

#include <QWidget>
#include <functional>

#include "pit/outings/analysis/outing_facts.h"
#include "pit/outings/analysis/outing_rows.h"
#include "pit/words/room_verdict.h"

class QLabel;
class QListWidget;
class QProgressBar;
class QPushButton;

namespace pitlink::pit {

class OutingList : public QWidget {
 public:
  struct Actions {
    std::function<void(const fs::path&)> open;
    std::function<void()> edit_notes;  ///< Of the one that is open.
    /// Copies an outing from the car; for the current one, up to this moment.
    std::function<void(const OutingCopy&)> fetch;
    /// Throws when it cannot. It may wait for the disk.
    std::function<void(const OutingRow&, End)> remove;
  };

  OutingList(fs::path root, Library& library, Actions actions);

  /// Reads the folder again, and opens the newest outing if none is open.
  void rescan();
  void show_copy(const PitState& state);
  /// Call often. Shows the drivers, lengths and best laps as they become known.
  void refresh();
  /// For when the lines of the chosen one have changed.
  void look_again();
  /// Empty while none is chosen.
  [[nodiscard]] std::string chosen_title() const {
    return chosen() != nullptr ? chosen()->title() : "";
  }
  /// The stored outings but the chosen one, each with its text.
  [[nodiscard]] std::vector<std::pair<fs::path, QString>> others() const;
  /// Those that have been read.
  [[nodiscard]] std::vector<std::pair<OutingRow, OutingFacts>> with_facts();

 private:
  void find();
  void rebuild();
  void remove(End end);
  void open_choice();
  void show_choice();
  void choose_folder();
  void choose_log();
  void show_root(const QString& root);
  void edit_notes();
  [[nodiscard]] std::optional<OutingFacts> facts_of(const OutingRow& row);
  [[nodiscard]] const OutingRow* chosen() const;

  fs::path own_root_;  ///< The pit's recordings.
  fs::path root_;
  Actions actions_;
  OutingFactFinder finder_;
  int shown_version_ = 0;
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
  QPushButton* notes_;
  QPushButton* remove_;
  QLabel* room_label_;
};

}  // namespace pitlink::pit
