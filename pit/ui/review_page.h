// Plays outings: the list, the picture, the timeline and the transport.
#pragma once

#include <QWidget>

#include "pit/options.h"
#include "pit/review/player.h"
#include "pit/ui/outing_list.h"

class QComboBox;

namespace pitlink::pit {

class LayoutStore;
class PictureView;
class ReviewData;
class TimelineBar;

class ReviewPage : public QWidget {
 public:
  ReviewPage(const fs::path& root, LayoutStore& layouts,
             std::function<void(const OutingCopy&)> fetch);

  /// Call often while the page shows.
  void refresh();
  /// False for a key that means nothing here.
  bool press(int key, bool shift);
  /// For the speaker's thread.
  void mix_into(Block& block);
  void set_bare(bool bare) { bare_ = bare; }

  [[nodiscard]] OutingList& list() const { return *list_; }
  [[nodiscard]] PictureView& view() const { return *view_; }

 protected:
  void showEvent(QShowEvent* event) override;
  void hideEvent(QHideEvent* event) override;

 private:
  [[nodiscard]] QLayout* make_transport();
  /// Camera 0 is the one on show, or for another outing the first.
  void open(const fs::path& folder, int camera = 0);
  void jump_to_mark(Player& player, bool forward);
  void show_data(const Player& player);
  void set_range(TimeRange range);

  OutingList* list_;
  PictureView* view_;
  PictureView* other_view_;
  ReviewData* data_;
  bool bare_ = false;
  TimelineBar* bar_;
  QLabel* notes_;
  QLabel* clock_;
  QPushButton* play_;
  QComboBox* speed_;
  QComboBox* camera_;
  QString problem_;
  TimeRange range_;
  Guarded<std::optional<std::pair<Duration, Origin>>> shown_;
  Guarded<std::shared_ptr<Player>> player_;
  std::unique_ptr<Player> other_player_;  ///< Of the lap that is compared.
};

}  // namespace pitlink::pit
