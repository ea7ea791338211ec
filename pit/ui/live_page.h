// The live picture with its figures, settings and replay.
#pragma once

#include <QWidget>

#include "pit/ui/data/live_data.h"
#include "pit/ui/notice_board.h"
#include "pit/ui/room/panels.h"

class QPushButton;
class QStackedWidget;

namespace pitlink::pit {

class FigureRow;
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
  void mark(bool with_text);

  /// Plays the last half minute of the pit's recording, and then returns to live.
  void replay();
  void return_to_live();
  void save_picture();
  void toast(const QString& text);
  void set_overlay(bool shown);

  [[nodiscard]] bool replaying() const { return replaying_; }
  [[nodiscard]] bool shows_every_caution() const;
  [[nodiscard]] bool overlay() const;
  [[nodiscard]] Duration display_delay() const;
  [[nodiscard]] Panels& panels() { return panels_; }
  [[nodiscard]] NoticeBoard::Place notice_place() const;

 private:
  [[nodiscard]] FigureRow* make_figures();
  [[nodiscard]] PictureView& shown_view() const;
  void show_car(const PitState& state);
  void show_replay(const ControllerState& state);

  Controller& controller_;
  QStackedWidget* views_;
  LiveView* live_view_;
  PictureView* replay_view_;
  OtherCar* other_car_;
  SidePanel* side_;
  Panels panels_;
  LiveData data_;
  QPushButton* replay_button_;
  QPushButton* overlay_button_;
  FigureRow* figures_;
  QWidget* notice_strip_ = NoticeBoard::make_strip();
  Time figures_at_;
  QStringList overlay_lines_;
  bool replaying_ = false;
  Duration outing_time_{};
};

}  // namespace pitlink::pit
