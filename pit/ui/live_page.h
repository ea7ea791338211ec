// The live picture with its figures, settings and replay.
#pragma once

#include <QWidget>

#include "pit/control/controller.h"

class QLabel;
class QPushButton;
class QStackedWidget;

namespace pitlink::pit {

class DataPanel;
class LiveView;
class OtherCar;
class PictureView;
class SidePanel;

class LivePage : public QWidget {
 public:
  LivePage(Controller& controller, std::function<void()> on_other_car);

  /// Both from any thread.
  void show_picture(const LivePicture& live, bool chosen_car);
  void show_replayed(const Picture& picture);
  void forget_picture();
  void show_state(const ControllerState& state);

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

  [[nodiscard]] bool replaying() const { return replaying_; }
  [[nodiscard]] bool shows_health() const;
  [[nodiscard]] bool overlay() const;
  [[nodiscard]] Duration display_delay() const;
  [[nodiscard]] PictureView& shown_view() const;

 private:
  [[nodiscard]] QLayout* make_figures();
  void show_figures(const PitState& state);
  void show_car(const PitState& state);
  void show_data(const PitState& state);
  void show_replay(const ControllerState& state);

  Controller& controller_;
  QStackedWidget* views_;
  LiveView* live_view_;
  PictureView* replay_view_;
  OtherCar* other_car_;
  SidePanel* side_;
  DataPanel* data_;
  bool data_chosen_ = false;  ///< The engineer has shown or hidden it.
  Time data_at_;
  std::array<QLabel*, 4> figures_{};
  QPushButton* replay_button_;
  QPushButton* overlay_button_;
  Time figures_at_;
  QStringList overlay_lines_;
  bool replaying_ = false;
  Duration outing_time_{};
};

}  // namespace pitlink::pit
