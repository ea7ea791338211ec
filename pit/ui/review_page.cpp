#include "pit/ui/review_page.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <QPushButton>

#include "pit/ui/data/review_data.h"
#include "pit/ui/export_dialog.h"
#include "pit/ui/picture_view.h"
#include "pit/ui/save_snapshot.h"
#include "pit/ui/timeline_bar.h"
#include "pit/words/clock_text.h"
#include "pit/words/wording.h"

namespace pitlink::pit {
namespace {

constexpr std::array kSpeeds{0.25, 0.5, 1.0, 2.0, 4.0};
constexpr Duration kSkip = 5s;
// A picture held for longer than this is not of the moment on the clock.
constexpr Duration kHeldPicture = 1s;

/// The alarms that were on at this moment, in words that nobody takes for a present one.
QStringList alarms_around(const Timeline& timeline, Duration at) {
  constexpr Duration kShownFor = 3s;
  constexpr int kMostLines = 4;
  QStringList lines;
  for (const auto& event : timeline.events) {
    if (event.kind == Event::Kind::kAlarm && lines.size() < kMostLines && at >= event.at &&
        at <= event.at + event.length + kShownFor)
      lines.append(qt(alarm_text(event)));
  }
  return lines;
}

}  // namespace

ReviewPage::ReviewPage(const fs::path& root, LayoutStore& layouts,
                       std::function<void(const OutingCopy&)> fetch)
    : list_(new OutingList(root,
                           {[this](const fs::path& folder) { open(folder); }, std::move(fetch)})),
      view_(new PictureView),
      other_view_(new PictureView),
      data_(new ReviewData(layouts,
                           [this](const Lap& lap) {
                             if (const auto player = player_.get()) player->seek(lap.from);
                             set_range({lap.from, lap.to});
                           })),
      bar_(new TimelineBar([this](Duration at) {
        if (const auto player = player_.get()) player->seek(at);
      })),
      notes_(make_label("small")),
      clock_(make_label("title")),
      play_(make_button("Play", "Play or pause (K). Sound plays at normal speed.")),
      speed_(new QComboBox),
      camera_(new QComboBox) {
  notes_->setWordWrap(true);
  set_tone(*notes_, Tone::kCaution);
  auto* column = new QVBoxLayout;
  column->setSpacing(4);
  auto* views = new QHBoxLayout;
  views->addWidget(view_, 1);
  views->addWidget(other_view_, 1);
  views->addWidget(data_);
  other_view_->hide();
  column->addLayout(views, 1);
  column->addWidget(notes_);
  column->addWidget(bar_);
  column->addLayout(make_transport());
  auto* row = new QHBoxLayout(this);
  row->setContentsMargins(0, 0, 0, 0);
  row->setSpacing(12);
  row->addLayout(column, 1);
  row->addWidget(list_);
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
  connect(camera_, qOverload<int>(&QComboBox::currentIndexChanged), [this] {
    const auto player = player_.get();
    if (player) open(player->timeline().folder, camera_->currentData().toInt());
  });
  row->addWidget(camera_);
  row->addSpacing(10);
  row->addWidget(clock_, 1);
  add(make_button("Next mark", "The next mark or alarm (N); with Shift, the one before"),
      Qt::Key_N);
  add(make_button("From", "Export from here (I)"), Qt::Key_I);
  add(make_button("To", "Export up to here (O)"), Qt::Key_O);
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

void ReviewPage::open(const fs::path& folder, int camera) {
  // The same outing is opened again when more of it has come, and keeps its place.
  std::optional<Player::State> before;
  if (const auto old = player_.with([](auto& player) { return std::move(player); });
      old && old->timeline().folder == folder) {
    before = old->state();
    if (camera == 0) camera = old->timeline().camera;
  }
  Timeline timeline;
  problem_ = "Choose an outing. One that is only on the car has to be fetched first.";
  try {
    if (!folder.empty()) timeline = read_timeline(folder, camera);
    if (!folder.empty()) problem_ = "This outing holds no video or sound yet";
  } catch (const std::runtime_error& error) {
    problem_ = qt(sentence(error.what()));
  }
  QStringList notes;
  for (const auto& note : timeline.notes) notes.append(qt(note));
  notes_->setText(notes.mid(0, 3).join("; ") + (notes.size() > 3 ? "; and more" : ""));
  notes_->setToolTip(plain_tip(notes.join("; ")));
  notes_->setVisible(!notes.isEmpty());
  bar_->show_timeline(timeline);
  other_player_.reset();
  data_->open(timeline.folder);
  const QSignalBlocker quiet(camera_);
  camera_->clear();
  for (const int number : timeline.cameras) camera_->addItem(QString("Cam %1").arg(number), number);
  camera_->setCurrentIndex(camera_->findData(timeline.camera));
  camera_->setVisible(camera_->count() > 1);
  if (!before) {
    view_->clear();
    shown_.set({});
    set_range({});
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
  list_->setVisible(!bare_ && !other_player_);
  other_view_->setVisible(other_player_ != nullptr);
  if (!player) {
    clock_->clear();
    return view_->set_caption({"NOTHING TO PLAY", problem_, Tone::kQuiet});
  }
  const auto state = player->state();
  play_->setText(state.playing ? "Pause" : "Play");
  clock_->setText(
      qt(clock_text(state.position, true) + " / " + clock_text(player->timeline().end())));
  bar_->show_position(state.position);
  show_data(*player);
  const auto shown = shown_.get();
  PictureView::Caption caption{
      .tag = shown && shown->second == Origin::kLive ? "REVIEW, as received live" : "REVIEW"};
  if (player->caught_up() &&
      (!shown || std::chrono::abs(state.position - shown->first) > kHeldPicture)) {
    caption.tag =
        shown ? qt("REVIEW, picture from " + clock_text(shown->first)) : "REVIEW, sound only";
    caption.tag_tone = Tone::kCaution;
  }
  caption.overlay = alarms_around(player->timeline(), state.position);
  view_->set_caption(caption);
}

void ReviewPage::show_data(const Player& player) {
  const auto comparison = data_->show_moment(player.state().position);
  if (!comparison) return other_player_.reset();
  if (!other_player_) {
    other_player_ = std::make_unique<Player>(
        player.timeline(), Player::State{},
        [this](const Footage::Frame& frame) { other_view_->show_picture(frame.picture); });
  }
  if (comparison->at) other_player_->seek(*comparison->at);
  other_view_->set_caption({.headline = comparison->at ? "" : "NOT IN A LAP",
                            .tone = Tone::kQuiet,
                            .tag = QString("LAP %1").arg(comparison->lap),
                            .tag_tone = Tone::kCaution});
}

bool ReviewPage::press(int key, bool shift) {
  const auto player = player_.get();
  if (!player) return false;
  const auto state = player->state();
  switch (key) {
    case Qt::Key_K: player->play(!state.playing); break;
    case Qt::Key_Left: shift ? player->seek(state.position - kSkip) : player->step(-1); break;
    case Qt::Key_Right: shift ? player->seek(state.position + kSkip) : player->step(1); break;
    case Qt::Key_Home: player->seek(Duration::min()); break;
    case Qt::Key_End: player->seek(Duration::max()); break;
    case Qt::Key_Up:
      speed_->setCurrentIndex(std::min(speed_->currentIndex() + 1, speed_->count() - 1));
      break;
    case Qt::Key_Down: speed_->setCurrentIndex(std::max(speed_->currentIndex() - 1, 0)); break;
    case Qt::Key_V:
      camera_->setCurrentIndex((camera_->currentIndex() + 1) % camera_->count());
      break;
    case Qt::Key_J: data_->jump(state.position, !shift); break;
    case Qt::Key_C: data_->compare_next(); break;
    case Qt::Key_G: data_->choose_signals(); break;
    case Qt::Key_N: jump_to_mark(*player, !shift); break;
    case Qt::Key_I:
      set_range({state.position, range_.to > state.position ? range_.to : Duration::max()});
      break;
    case Qt::Key_O:
      set_range({range_.from < state.position ? range_.from : 0us, state.position});
      break;
    case Qt::Key_S: view_->toast(save_snapshot(view_->picture())); break;
    case Qt::Key_E:
      export_with_dialog(this, player->timeline(), range_,
                         data_->isHidden() ? std::nullopt : std::optional(data_->setup()));
      break;
    default: return false;
  }
  return true;
}

void ReviewPage::jump_to_mark(Player& player, bool forward) {
  const auto position = player.state().position;
  std::optional<Duration> target;
  for (const auto& event : player.timeline().events) {
    if (event.kind != Event::Kind::kMark && event.kind != Event::Kind::kAlarm) continue;
    if (forward ? !target && event.at > position : event.at < position - 1s) target = event.at;
  }
  target ? player.seek(*target)
         : view_->toast(forward ? "There is no later mark" : "There is no earlier mark");
}

void ReviewPage::set_range(TimeRange range) {
  range_ = range;
  bar_->show_range(range);
}

void ReviewPage::mix_into(Block& block) {
  player_.with([&](const auto& player) {
    if (player) player->mix_into(block);
  });
}

}  // namespace pitlink::pit
