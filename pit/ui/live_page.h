// The live picture with its figures, settings and replay.
#pragma once

#include <QWidget>

#include "pit/live/replay_values.h"
#include "pit/pit_state.h"
#include "pit/review/player.h"

class QLabel;
class QPushButton;
class QStackedWidget;

namespace pitlink::pit {

class DataDesk;
class DataPanel;
class LiveView;
class OtherCar;
class PictureView;
class SidePanel;

class LivePage : public QWidget {
 public:
  /// Takes `side` as its child.
  LivePage(SidePanel* side, DataDesk& desk, std::function<void()> on_mark,
           std::function<void()> on_other_car);

  /// Any thread.
  void show_picture(const LivePicture& live, bool chosen_car);
  void forget_picture();
  /// Null while there is no car to talk to.
  void show_state(const PitState* state);

  /// Null while there is no second car.
  void show_other_car(const PitState* state);
  /// Call often while there is a car.
  void show_data(const LiveSensors& sensors, const PitState& state);
  void toggle_data();
  void choose_signals();

  /// Plays the last half minute of the pit's recording, and then returns to live.
  void replay();
  void return_to_live();
  void save_picture();
  void toast(const QString& text);
  void set_overlay(bool shown);
  /// Leaves only the picture.
  void set_bare(bool bare);

  [[nodiscard]] bool replaying() const { return player_ != nullptr; }
  [[nodiscard]] bool overlay() const;
  [[nodiscard]] Duration display_delay() const;
  [[nodiscard]] PictureView& shown_view() const;

 private:
  [[nodiscard]] QLayout* make_figures(std::function<void()> on_mark);
  void show_figures(const PitState& state);
  void show_replay();

  QStackedWidget* views_;
  LiveView* live_view_;
  PictureView* replay_view_;
  OtherCar* other_car_;
  SidePanel* side_;
  const DataDesk& desk_;
  DataPanel* data_;
  bool data_chosen_ = false;  ///< The engineer has shown or hidden it.
  Time data_at_;
  std::array<QLabel*, 4> figures_{};
  QPushButton* replay_button_;
  QPushButton* overlay_button_;
  Time figures_at_;
  QStringList overlay_lines_;

  fs::path folder_;
  int camera_ = 1;
  Duration outing_time_{};
  Duration replay_end_{};
  std::atomic<Duration> replayed_at_{};  ///< Of the picture on show.
  std::unique_ptr<Player> player_;
  std::optional<ReplayValues> replay_values_;
};

}  // namespace pitlink::pit
