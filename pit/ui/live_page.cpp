#include "pit/ui/live_page.h"

#include <fmt/format.h>

#include <QBoxLayout>
#include <QPushButton>
#include <QStackedWidget>

#include "pit/ui/figure_row.h"
#include "pit/ui/live_view.h"
#include "pit/ui/other_car.h"
#include "pit/ui/room/dialogs.h"
#include "pit/ui/save_snapshot.h"
#include "pit/ui/side_panel.h"
#include "pit/ui/while_window_runs.h"
#include "pit/words/verdicts.h"
#include "pit/words/wording.h"

namespace pitlink::pit {
namespace {

// Figures that change faster than this cannot be read.
constexpr Duration kFigureInterval = 300ms;

}  // namespace

LivePage::LivePage(Controller& controller, std::function<void()> on_other_car)
    : controller_(controller),
      views_(new QStackedWidget),
      live_view_(new LiveView([&controller](Region region) {
        controller.change_settings([region](Settings& settings) { settings.enhance = region; });
      })),
      replay_view_(new PictureView),
      other_car_(new OtherCar(live_view_, std::move(on_other_car))),
      side_(new SidePanel(controller)),
      data_(controller),
      replay_button_(make_button("Replay", "The last 30 seconds (R). L returns to live.")),
      overlay_button_(make_button("Delays", "Where the time and the frames go (D)")),
      figures_(make_figures()) {
  views_->addWidget(named(live_view_, "Live picture"));
  views_->addWidget(named(replay_view_, "Replay picture"));
  auto* left = new QWidget;
  auto* column = new QVBoxLayout(left);
  column->setContentsMargins(0, 0, 0, 0);
  column->setSpacing(4);
  column->addWidget(data_.add_to(panels_, false, views_), 1);
  column->addWidget(notice_strip_);
  column->addWidget(figures_);
  auto* row = new QHBoxLayout(this);
  row->setContentsMargins(0, 0, 0, 0);
  row->addWidget(panels_.split(
      "all", Qt::Horizontal,
      {{left, 5000, true}, {panels_.add("Settings", side_, {.in_full_screen = false}), 310}}));
  live_view_->setFocus();
}

FigureRow* LivePage::make_figures() {
  auto* set_mark = make_button("Mark", "Mark this moment for review (M; with Shift, with a text)");
  auto* save = make_button("Snapshot", "Save this picture (S)");
  auto* sensors = make_button("Data", "Show or hide the sensors and laps (T)");
  connect(sensors, &QPushButton::clicked, [this] { toggle_data(); });
  overlay_button_->setCheckable(true);
  connect(set_mark, &QPushButton::clicked, [this] { mark(false); });
  connect(save, &QPushButton::clicked, [this] { save_picture(); });
  connect(replay_button_, &QPushButton::clicked, [this] {
    if (replaying()) return return_to_live();
    replay();
  });
  return new FigureRow({set_mark, replay_button_, save, overlay_button_, sensors});
}

void LivePage::show_picture(const LivePicture& live, bool chosen_car) {
  if (chosen_car) live_view_->show_live(live);
  if (!chosen_car && !live.inset) other_car_->show_picture(live.picture);
}
void LivePage::show_replayed(const Picture& picture) { replay_view_->show_picture(picture); }
bool LivePage::shows_every_caution() const { return side_->shows_every_caution(); }
void LivePage::forget_picture() {
  live_view_->clear();
  other_car_->clear();
}
void LivePage::save_picture() { toast(save_snapshot(shown_view().picture())); }
void LivePage::toast(const QString& text) { shown_view().toast(text); }
void LivePage::set_overlay(bool shown) { overlay_button_->setChecked(shown); }
Duration LivePage::display_delay() const { return live_view_->display_delay(); }
bool LivePage::overlay() const { return overlay_button_->isChecked(); }
PictureView& LivePage::shown_view() const { return replaying() ? *replay_view_ : *live_view_; }

NoticeBoard::Place LivePage::notice_place() const {
  return {.picture = &shown_view(), .strip = notice_strip_};
}

void LivePage::show_state(const ControllerState& state) {
  side_->show_settings(state.settings);
  other_car_->show_state(state.other_or_null());
  show_replay(state);
  if (!state.chosen)
    return live_view_->set_caption({"NO CAR", "Press Car to enter its address", Tone::kQuiet});
  show_car(*state.chosen);
  if (state.chosen->sensors.newest_at) panels_.set_usual("Data", true);
  data_.show_state(state);
}

void LivePage::show_car(const PitState& state) {
  live_view_->show_state(state);
  outing_time_ = state.outing_time.value_or(outing_time_);
  const auto verdict = picture_verdict(state);
  PictureView::Caption caption{qt(verdict.text), qt(sentence(verdict.detail)), verdict.tone};
  // A slow picture is as fresh as was asked for, but it is still not now.
  if (const auto age = state.picture_age();
      age && verdict.text.empty() &&
      (state.asked.mode == Mode::kSnapshot || state.period() > 400ms)) {
    caption.tag =
        qt(fmt::format("{}{:.1f} s old", state.asked.mode == Mode::kSnapshot ? "SNAPSHOT, " : "",
                       to_seconds(*age)));
  }
  if (state.cameras.size() > 1 && state.pictures.camera != 0)
    caption.tag = QString("CAMERA %1  %2").arg(state.pictures.camera).arg(caption.tag).trimmed();
  if (state.at - figures_at_ > kFigureInterval) {
    figures_at_ = state.at;
    figures_->show_state(state, live_view_->display_delay());
    side_->show_state(state);
    overlay_lines_.clear();
    for (const auto& line :
         delay_lines(state, live_view_->display_delay(), live_view_->overtaken()))
      overlay_lines_.append(qt(line));
  }
  if (overlay()) caption.overlay = overlay_lines_;
  live_view_->set_caption(caption);
}

void LivePage::toggle_data() { panels_.set_shown("Data", !panels_.shown("Data")); }

void LivePage::choose_signals() {
  if (!panels_.shown("Data")) toggle_data();
  data_.choose_signals();
}

void LivePage::mark(bool with_text) {
  const auto car = controller_.state().chosen;
  toast(qt(controller_.mark()));
  if (!with_text || !car || !car->outing_time) return;
  if (car->folder.empty()) return toast("A mark's text needs the pit's recording, which is off");
  ask_for_mark(this, car->folder, *car->outing_time, "");
}

void LivePage::replay() {
  return_to_live();
  replay_view_->clear();
  try {
    while_window_runs([this] { controller_.replay(); });
  } catch (const std::runtime_error& error) {
    toast(qt(sentence(error.what())));
  }
  show_replay(controller_.state());
}

void LivePage::return_to_live() {
  controller_.return_to_live();
  show_replay({});
}

void LivePage::show_replay(const ControllerState& state) {
  replaying_ = state.replay_at.has_value();
  views_->setCurrentWidget(&shown_view());
  replay_button_->setText(replaying_ ? "Live" : "Replay");
  if (!replaying_) return;
  const auto behind = outing_time_ - *state.replay_at;
  replay_view_->set_caption(
      {.tag = qt(fmt::format("REPLAY, {:.0f} s ago. L for live", to_seconds(behind))),
       .tag_tone = Tone::kCaution});
}

}  // namespace pitlink::pit
