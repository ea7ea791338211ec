#include "pit/ui/live_page.h"

#include <fmt/format.h>

#include <QBoxLayout>
#include <QLabel>
#include <QPushButton>
#include <QStackedWidget>

#include "pit/ui/data/data_panel.h"
#include "pit/ui/live_view.h"
#include "pit/ui/other_car.h"
#include "pit/ui/save_snapshot.h"
#include "pit/ui/side_panel.h"
#include "pit/words/verdicts.h"
#include "pit/words/wording.h"

namespace pitlink::pit {
namespace {

// Figures that change faster than this cannot be read.
constexpr Duration kFigureInterval = 300ms;
constexpr Duration kDataInterval = 90ms;

enum Figure : unsigned char { kAge, kRate, kBitrate, kSize };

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
      data_(new DataPanel(controller.layouts())),
      replay_button_(make_button("Replay", "The last 30 seconds (R). L returns to live.")),
      overlay_button_(make_button("Delays", "Where the time and the frames go (D)")) {
  views_->addWidget(live_view_);
  views_->addWidget(replay_view_);
  data_->hide();
  auto* pictures_and_data = new QHBoxLayout;
  pictures_and_data->addWidget(views_, 1);
  pictures_and_data->addWidget(data_);
  auto* column = new QVBoxLayout;
  column->addLayout(pictures_and_data, 1);
  column->addLayout(make_figures());
  auto* row = new QHBoxLayout(this);
  row->setContentsMargins(0, 0, 0, 0);
  row->setSpacing(12);
  row->addLayout(column, 1);
  row->addWidget(side_);
  column->setSpacing(4);
  live_view_->setFocus();
}

QLayout* LivePage::make_figures() {
  auto* row = new QHBoxLayout;
  const std::array<std::pair<const char*, int>, 4> names{
      {{"PICTURE AGE", 110}, {"FRAME RATE", 105}, {"BITRATE", 155}, {"SIZE", 150}}};
  for (std::size_t index = 0; index < names.size(); ++index) {
    auto* column = new QVBoxLayout;
    column->setSpacing(0);
    column->addWidget(make_label("heading", names.at(index).first));
    column->addWidget(figures_.at(index) = make_label("figure", "–"));
    figures_.at(index)->setFixedWidth(names.at(index).second);
    row->addLayout(column);
  }
  row->addStretch();
  auto* mark = make_button("Mark", "Mark this moment for review (M)");
  auto* save = make_button("Snapshot", "Save this picture (S)");
  auto* sensors = make_button("Data", "Show or hide the sensors and laps (T)");
  connect(sensors, &QPushButton::clicked, [this] { toggle_data(); });
  overlay_button_->setCheckable(true);
  connect(mark, &QPushButton::clicked, [this] { toast(qt(controller_.mark())); });
  connect(save, &QPushButton::clicked, [this] { save_picture(); });
  connect(replay_button_, &QPushButton::clicked, [this] {
    if (replaying()) return return_to_live();
    replay();
  });
  for (auto* button : {mark, replay_button_, save, overlay_button_, sensors})
    row->addWidget(button);
  return row;
}

void LivePage::show_picture(const LivePicture& live, bool chosen_car) {
  if (chosen_car) live_view_->show_live(live);
  if (!chosen_car && !live.inset) other_car_->show_picture(live.picture);
}
void LivePage::show_replayed(const Picture& picture) { replay_view_->show_picture(picture); }
bool LivePage::shows_health() const { return side_->isVisible(); }
void LivePage::forget_picture() {
  live_view_->clear();
  other_car_->clear();
}
void LivePage::save_picture() { toast(save_snapshot(shown_view().picture())); }
void LivePage::toast(const QString& text) { shown_view().toast(text); }
void LivePage::set_overlay(bool shown) { overlay_button_->setChecked(shown); }
void LivePage::set_bare(bool bare) { side_->setVisible(!bare); }
Duration LivePage::display_delay() const { return live_view_->display_delay(); }
bool LivePage::overlay() const { return overlay_button_->isChecked(); }
PictureView& LivePage::shown_view() const { return replaying() ? *replay_view_ : *live_view_; }

void LivePage::show_state(const ControllerState& state) {
  side_->show_settings(state.settings);
  other_car_->show_state(state.other_or_null());
  show_replay(state);
  if (!state.chosen)
    return live_view_->set_caption({"NO CAR", "Press Car to enter its address", Tone::kQuiet});
  show_car(*state.chosen);
  show_data(*state.chosen);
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
    show_figures(state);
    side_->show_state(state);
    overlay_lines_.clear();
    for (const auto& line :
         delay_lines(state, live_view_->display_delay(), live_view_->overtaken()))
      overlay_lines_.append(qt(line));
  }
  if (overlay()) caption.overlay = overlay_lines_;
  live_view_->set_caption(caption);
}

void LivePage::show_data(const PitState& state) {
  if (!data_chosen_ && state.sensors.newest_at) data_->show();
  if (!data_->isVisible() || state.at - data_at_ < kDataInterval) return;
  data_at_ = state.at;
  if (replaying_) return data_->show_dashboard(controller_.dashboard(), "Values of the replay");
  const auto behind = state.sensors.log_behind;
  data_->show_dashboard(controller_.dashboard(),
                        behind > 1s ? qt("Log is " + duration_text(behind) + " behind") : "");
}

void LivePage::toggle_data() {
  data_chosen_ = true;
  data_->setVisible(data_->isHidden());
}

void LivePage::choose_signals() {
  data_->show();
  data_->choose_signals();
}

void LivePage::show_figures(const PitState& state) {
  const auto& pictures = state.pictures;
  const auto age = state.picture_age();
  const bool good = picture_verdict(state).text.empty();
  // While video flows, the age on arrival is the steady figure; it saws by a frame after that.
  const bool flowing = good && state.asked.mode == Mode::kVideo && state.period() < 200ms &&
                       state.at - pictures.decoded < 200ms;
  const auto shown_age = flowing ? pictures.decoded - pictures.captured.value_or(state.at) +
                                       live_view_->display_delay()
                                 : age.value_or(0us);
  show_verdict(*figures_[kAge],
               {age ? duration_text(shown_age) : "–", good                         ? Tone::kPlain
                                                      : state.asked.running && age ? Tone::kBad
                                                                                   : Tone::kQuiet});
  figures_[kRate]->setText(qt(
      fmt::format("{:.{}f} fps", pictures.fps, pictures.fps > 0 && pictures.fps < 9.95 ? 1 : 0)));
  figures_[kBitrate]->setText(qt(rate_text(pictures.bitrate)));
  figures_[kSize]->setText(pictures.size.empty() ? "–" : qt(to_string(pictures.size)));
}

void LivePage::replay() {
  return_to_live();
  replay_view_->clear();
  try {
    controller_.replay();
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
