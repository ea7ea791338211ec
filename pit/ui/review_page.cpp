#include "pit/ui/review_page.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <QPushButton>

#include "common/sys/log.h"
#include "common/words/clock_text.h"
#include "pit/outings/footage/pack_reader.h"
#include "pit/ui/data/data_panel.h"
#include "pit/ui/picture_view.h"
#include "pit/ui/plots/compare_button.h"
#include "pit/ui/plots/detail_tabs.h"
#include "pit/ui/plots/plot_panel.h"
#include "pit/ui/room/dialogs.h"
#include "pit/ui/timeline_bar.h"
#include "pit/ui/while_window_runs.h"
#include "pit/words/account_verdict.h"
#include "pit/words/wording.h"
#include "proto/note_change.h"

namespace pitlink::pit {
namespace {

constexpr std::array kSpeeds{0.25, 0.5, 1.0, 2.0, 4.0};
// A picture held for longer than this is not of the moment on the clock.
constexpr Duration kHeldPicture = 1s;

/// The alarms that were on at this moment, in words that nobody takes for a present one, and the
/// marks' texts.
QStringList moments_around(const std::vector<Event>& moments, Duration at) {
  constexpr Duration kShownFor = 3s;
  constexpr int kMostLines = 4;
  QStringList lines;
  for (const auto& event : moments) {
    if (lines.size() == kMostLines || at < event.at || at > event.at + event.length + kShownFor)
      continue;
    if (event.kind == Event::Kind::kAlarm) lines.append(qt(alarm_text(event)));
    if (event.kind == Event::Kind::kMark && !event.value.empty())
      lines.append(qt("Mark: " + event.value));
  }
  return lines;
}

}  // namespace

ReviewPage::ReviewPage(const fs::path& root, Library& library, OutingList::Actions actions)
    : layout_{.store = &library.layouts(),
              .get = [this]() -> std::shared_ptr<EditableLayout> {
                const auto& outing = bench_.outing();
                if (!outing) return layout_.store->of();
                return {outing, &outing->layout()};
              },
              .owner = [this] { return bench_.outing() ? list_->chosen_title() : ""; },
              .traffic =
                  [this] {
                    return bench_.data() != nullptr ? bench_.data()->look().telemetry.traffic()
                                                    : Traffic{};
                  },
              .correct_others = std::bind_front(&ReviewPage::correct_other_outings, this),
              .restore = std::bind_front(&ReviewPage::restore_layout, this)},
      library_(library),
      bench_(library),
      list_(new OutingList(root, library,
                           {[this](const fs::path& folder) { unpack_and_open(folder); },
                            [this] {
                              if (!folder_.empty()) ask_for_notes(this, fs::path(folder_));
                            },
                            std::move(actions.fetch), std::move(actions.remove)})),
      view_(named(new PictureView, "Review picture")),
      other_view_(named(new PictureView, "Compared picture")),
      data_(new DataPanel(layout_)),
      compare_(new CompareButton(bench_, [this] { return list_->with_facts(); })),
      plots_(new PlotPanel(bench_, layout_, std::bind_front(&ReviewPage::seek, this), compare_)),
      details_(new DetailTabs(bench_, layout_,
                              {.seek = std::bind_front(&ReviewPage::seek, this),
                               .go_to_lap = std::bind_front(&ReviewPage::go_to_lap, this),
                               .edit_mark = std::bind_front(&ReviewPage::edit_mark, this),
                               .remove_mark = std::bind_front(&ReviewPage::remove_mark, this)})),
      bar_(named(new TimelineBar(std::bind_front(&ReviewPage::seek, this)), "Timeline")),
      notes_(make_label("small")),
      account_(make_label("small")),
      clock_(make_label("title")),
      play_(make_button("Play", "Play or pause (K). Sound plays at normal speed.")),
      speed_(named(new QComboBox, "Speed")),
      camera_(named(new QComboBox, "Camera")) {
  notes_->setWordWrap(true);
  set_tone(*notes_, Tone::kCaution);
  account_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  clock_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->setSpacing(4);
  column->addWidget(make_panels(), 1);
  column->addWidget(notice_strip_);
  column->addWidget(notes_);
  column->addWidget(account_);
  column->addWidget(bar_);
  column->addLayout(make_transport());
  for (const auto* name : {"Data", "Plots", "Laps and map"}) panels_.set_available(name, false);
}

QWidget* ReviewPage::make_panels() {
  auto* views = new QWidget;
  auto* row = new QHBoxLayout(views);
  row->setContentsMargins(0, 0, 0, 0);
  row->addWidget(view_, 1);
  row->addWidget(other_view_, 1);
  other_view_->hide();
  auto* top = panels_.split("top", Qt::Horizontal,
                            {{panels_.add("Picture", views, {}), 660, true},
                             {panels_.add("Data", data_, {}), 340, true}});
  auto* left = panels_.split("left", Qt::Vertical,
                             {{top, 440, true}, {panels_.add("Plots", plots_, {}), 560, true}});
  auto* right =
      panels_.split("right", Qt::Vertical,
                    {{panels_.add("Outings", list_, {.in_full_screen = false}), 380, true},
                     {panels_.add("Laps and map", details_, {}), 620, true}});
  return panels_.split("all", Qt::Horizontal, {{left, 5000, true}, {right, 310}});
}

QLayout* ReviewPage::make_transport() {
  auto* row = new QHBoxLayout;
  const auto add = [&](QPushButton* button, int key) {
    connect(button, &QPushButton::clicked, [this, key] { press(key, false); });
    row->addWidget(button);
  };
  play_->setFixedWidth(80);
  add(play_, Qt::Key_K);
  add(make_button("‹ Frame", "One frame back (Left; with Shift, 5 seconds)"), Qt::Key_Left);
  add(make_button("Frame ›", "One frame on (Right; with Shift, 5 seconds)"), Qt::Key_Right);
  for (const double speed : kSpeeds) speed_->addItem(QString("%1×").arg(speed), speed);
  speed_->setCurrentIndex(speed_->findData(1.0));
  speed_->setFocusPolicy(Qt::NoFocus);
  speed_->setToolTip("Speed (Up and Down)");
  connect(speed_, qOverload<int>(&QComboBox::currentIndexChanged), [this] {
    if (const auto player = player_.get()) player->set_speed(speed_->currentData().toDouble());
  });
  row->addWidget(speed_);
  camera_->setFocusPolicy(Qt::NoFocus);
  camera_->setToolTip("V shows the next camera");
  camera_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
  camera_->hide();
  connect(camera_, qOverload<int>(&QComboBox::currentIndexChanged),
          [this] { open(fs::path(folder_), camera_->currentData().toInt()); });
  row->addWidget(camera_);
  row->addSpacing(10);
  row->addWidget(clock_, 1);
  add(make_button("Mark…", "Mark this moment, with a text (M)"), Qt::Key_M);
  add(make_button("Next mark", "The next mark or alarm (N); with Shift, the one before"),
      Qt::Key_N);
  add(make_button("From", "Start the range here, for statistics and export (I)"), Qt::Key_I);
  add(make_button("To", "End the range here (O). X clears it."), Qt::Key_O);
  add(make_button("Export…", "Write the outing, or the part between From and To, as one file (E)"),
      Qt::Key_E);
  return row;
}

void ReviewPage::showEvent(QShowEvent* /*event*/) {
  list_->rescan();
  view_->setFocus();
}

void ReviewPage::hideEvent(QHideEvent* /*event*/) {
  if (const auto player = player_.get()) player->play(false);
}

NoticeBoard::Place ReviewPage::notice_place() const {
  return {.picture = view_, .strip = notice_strip_};
}

void ReviewPage::unpack_and_open(fs::path path) {
  const int opening = ++openings_;
  if (is_in_pack(path)) {
    try {
      if (!is_unpacked(path)) {
        open({});
        problem_ = "Unpacking";
      }
      path = while_window_runs([path] { return unpacked(path); });
      list_->look_again();
    } catch (const std::runtime_error& error) {
      open({});
      problem_ = qt(sentence(error.what()));
      return;
    }
  }
  // Another may have been chosen meanwhile.
  if (opening == openings_) open(path);
}

void ReviewPage::open(const fs::path& folder, int camera) {
  // The same outing is opened again when more of it has come, and keeps its place.
  std::optional<Player::State> before;
  if (const auto old = player_.with([](auto& player) { return std::move(player); });
      old && old->timeline().folder == folder) {
    before = old->state();
    if (camera == 0) camera = old->timeline().camera;
  }
  std::shared_ptr<OpenOuting> outing;
  Timeline timeline;
  problem_ = "Choose an outing. One that is only on the car has to be fetched first.";
  try {
    if (!folder.empty()) outing = library_.open(folder);
    if (outing) timeline = read_timeline(outing->input(), camera);
    if (!folder.empty()) problem_ = "This outing holds no video or sound yet";
  } catch (const std::runtime_error& error) {
    problem_ = qt(sentence(error.what()));
  }
  if (note_change(folder_, timeline.folder)) cursor_ = timeline.begin();
  recorded_ = timeline.events;
  bench_.open(folder_.empty() ? nullptr : outing,
              timeline.spans.empty() ? std::nullopt
                                     : std::optional(TimeRange{timeline.begin(), timeline.end()}));
  panels_.set_available("Data", bench_.data() != nullptr);
  panels_.set_available("Plots", bench_.data() != nullptr);
  other_folder_.clear();
  show_footage(std::move(timeline), before);
  list_moments();
}

void ReviewPage::show_footage(Timeline timeline, std::optional<Player::State> before) {
  QStringList notes;
  for (const auto& note : timeline.notes) notes.append(qt(note));
  notes_->setText(notes.mid(0, 3).join("; ") + (notes.size() > 3 ? "; and more" : ""));
  notes_->setToolTip(plain_tip(notes.join("; ")));
  notes_->setVisible(!notes.isEmpty());
  bar_->show_timeline(timeline);
  const QSignalBlocker quiet(camera_);
  camera_->clear();
  for (const int number : timeline.cameras) camera_->addItem(QString("Cam %1").arg(number), number);
  camera_->setCurrentIndex(camera_->findData(timeline.camera));
  camera_->setVisible(camera_->count() > 1);
  if (!before) {
    view_->clear();
    shown_.set({});
  }
  if (timeline.spans.empty()) return;
  const auto start =
      before.value_or(Player::State{timeline.begin(), false, speed_->currentData().toDouble()});
  player_.set(
      std::make_shared<Player>(std::move(timeline), start, [this](const Footage::Frame& frame) {
        shown_.set(std::pair(frame.at, frame.origin));
        view_->show_picture(frame.picture);
      }));
}

void ReviewPage::refresh() {
  const auto player = player_.get();
  play_->setEnabled(player != nullptr);
  if (note_change(listed_lines_, layout_.setup().layout.gates())) list_->look_again();
  list_->refresh();
  if (player) {
    const auto state = player->state();
    const auto& timeline = player->timeline();
    // Where there is data and no picture, the cursor goes on alone.
    if (state.playing || state.position != std::clamp(cursor_, timeline.begin(), timeline.end()))
      cursor_ = state.position;
    play_->setText(state.playing ? "Pause" : "Play");
    show_caption(*player);
  } else {
    view_->set_caption({"NOTHING TO PLAY", problem_, Tone::kQuiet});
  }
  bench_.update(cursor_);
  const bool has_any = player || bench_.data() != nullptr;
  clock_->setText(has_any ? qt(clock_text(cursor_, true) + " / " + clock_text(bench_.whole().to))
                          : "");
  bar_->set_with_legend(height() > 500);
  bar_->show_position(cursor_);
  bar_->show_range(bench_.selection());
  show_data();
}

void ReviewPage::show_caption(const Player& player) {
  const auto shown = shown_.get();
  PictureView::Caption caption{
      .tag = shown && shown->second == Origin::kLive ? "REVIEW, as received live" : "REVIEW"};
  if (bench_.rival() && bench_.lap()) caption.tag = QString("Lap %1").arg(bench_.lap()->number);
  if (player.caught_up() && (!shown || std::chrono::abs(cursor_ - shown->first) > kHeldPicture)) {
    caption.tag =
        shown ? qt("REVIEW, picture from " + clock_text(shown->first)) : "REVIEW, sound only";
    caption.tag_tone = Tone::kCaution;
  }
  if (player.timeline().cameras.empty())
    caption = {.headline = "NO VIDEO", .tone = Tone::kQuiet, .tag = "REVIEW"};
  caption.overlay = moments_around(moments_, cursor_);
  view_->set_caption(caption);
}

void ReviewPage::show_account() {
  const auto account = bench_.data() != nullptr
                           ? bench_.outing()->with_layouts_account(bench_.data()->account())
                           : std::vector<Remark>();
  account_->setVisible(!account.empty());
  show_verdict(*account_, account_verdict(account));
}

void ReviewPage::show_data() {
  show_account();
  compare_->refresh();
  if (bench_.data() == nullptr) {
    details_->refresh(nullptr);
    return show_other_lap(std::nullopt);
  }
  if (!bench_.data()->reading() &&
      note_change(moments_for_, std::pair(bench_.data_version(), is_dark())))
    list_moments();
  plots_->refresh();
  // A paused outing needs little drawing, and the live link may need the processor.
  if (!note_change(data_for_, std::tuple(bench_.version(), cursor_, details_->shows_map())) &&
      now() - data_at_ < 200ms)
    return;
  data_at_ = now();
  auto board = bench_.dashboard();
  show_other_lap(board.other_at);
  details_->refresh(&board.track);
  data_->set_with_map(!details_->shows_map() && data_->height() > 330);
  data_->show_dashboard(std::move(board), plots_->isVisible() ? "" : bench_.data()->note());
}

void ReviewPage::show_other_lap(std::optional<Duration> at) {
  const auto& rival = bench_.rival();
  other_view_->setVisible(rival.has_value());
  if (note_change(other_folder_, rival ? rival->input : fs::path())) {
    other_player_.reset();
    other_view_->clear();
    try {
      if (auto timeline = rival ? read_timeline(rival->input) : Timeline{};
          !timeline.spans.empty()) {
        other_player_ = std::make_unique<Player>(
            std::move(timeline), Player::State{},
            [this](const Footage::Frame& frame) { other_view_->show_picture(frame.picture); });
      }
    } catch (const std::runtime_error& error) {
      log_warning("{}", error.what());
    }
  }
  if (!rival) return other_player_.reset();
  const bool filmed = other_player_ && at &&
                      *at >= other_player_->timeline().begin() - kHeldPicture &&
                      *at <= other_player_->timeline().end() + kHeldPicture;
  if (filmed) other_player_->seek(*at);
  other_view_->set_caption({.headline = filmed ? ""
                                        : at   ? "NO VIDEO"
                                               : "NOT IN A LAP",
                            .tone = Tone::kQuiet,
                            .tag = qt(compare_->rival_title()),
                            .tag_tone = Tone::kCaution});
}

void ReviewPage::mix_into(Block& block) {
  player_.with([&](const auto& player) {
    if (player) player->mix_into(block);
  });
}

}  // namespace pitlink::pit
