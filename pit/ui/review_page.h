// Plays outings: the list, the picture, the data, the timeline and the transport.
#pragma once

#include <QWidget>

#include "pit/control/options.h"
#include "pit/outings/analysis/workbench.h"
#include "pit/outings/footage/player.h"
#include "pit/ui/data/shown_layout.h"
#include "pit/ui/notice_board.h"
#include "pit/ui/outing_list.h"
#include "pit/ui/room/panels.h"

class QComboBox;

namespace pitlink::pit {

class CompareButton;
class DataPanel;
class DetailTabs;
class PictureView;
class PlotPanel;
class TimelineBar;

class ReviewPage : public QWidget {
 public:
  /// Of `actions`, it takes those that need the car.
  ReviewPage(const fs::path& root, Library& library, OutingList::Actions actions);

  /// Call often while the page shows.
  void refresh();
  /// False for a key that means nothing here.
  bool press(int key, bool shift);
  void undo_lines() const { layout_.get()->undo_lines(); }
  /// For the speaker's thread.
  void mix_into(Block& block);

  [[nodiscard]] OutingList& list() const { return *list_; }
  [[nodiscard]] Panels& panels() { return panels_; }
  [[nodiscard]] NoticeBoard::Place notice_place() const;

 protected:
  void showEvent(QShowEvent* event) override;
  void hideEvent(QHideEvent* event) override;

 private:
  [[nodiscard]] QWidget* make_panels();
  [[nodiscard]] QLayout* make_transport();
  void unpack_and_open(fs::path path);
  /// Camera 0 is the one on show, or for another outing the first.
  void open(const fs::path& folder, int camera = 0);
  void show_footage(Timeline timeline, std::optional<Player::State> before);
  void show_caption(const Player& player);
  void show_data();
  void show_account();
  void show_other_lap(std::optional<Duration> at);

  // What the keys and the lists do, in review_actions.cpp.
  bool press_for_player(Player& player, int key, bool shift);
  void seek(Duration at);
  void go_to_lap(const Lap& lap);
  void jump_to_lap(bool forward);
  void jump_to_mark(bool forward);
  void edit_mark(const Event& mark);
  void remove_mark(const Event& mark);
  void list_moments();
  void correct_other_outings(QWidget* parent);
  void restore_layout(QWidget* parent);

  ShownLayout layout_;
  Library& library_;
  Workbench bench_;
  Panels panels_;
  OutingList* list_;
  PictureView* view_;
  PictureView* other_view_;
  DataPanel* data_;
  CompareButton* compare_;
  PlotPanel* plots_;
  DetailTabs* details_;
  TimelineBar* bar_;
  QLabel* notes_;
  QLabel* account_;
  QLabel* clock_;
  QPushButton* play_;
  QComboBox* speed_;
  QComboBox* camera_;
  QWidget* notice_strip_ = NoticeBoard::make_strip();

  fs::path folder_;
  QString problem_;
  int openings_ = 0;
  Gates listed_lines_;  ///< At which the list has timed the outing on show.
  std::vector<Event> recorded_;
  std::vector<Event> moments_;  ///< Marks and alarms.
  std::pair<int, bool> moments_for_;
  std::tuple<int, Duration, bool> data_for_;
  Time data_at_;
  Duration cursor_{};
  Guarded<std::optional<std::pair<Duration, Origin>>> shown_;
  Guarded<std::shared_ptr<Player>> player_;
  fs::path other_folder_;
  std::unique_ptr<Player> other_player_;  ///< Of the lap that is compared.
};

}  // namespace pitlink::pit
