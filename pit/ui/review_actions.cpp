// What the keys and the lists do in review.
#include <QComboBox>

#include "common/sys/log.h"
#include "pit/outings/data/moments.h"
#include "pit/ui/data/data_panel.h"
#include "pit/ui/export_dialog.h"
#include "pit/ui/picture_view.h"
#include "pit/ui/plots/compare_button.h"
#include "pit/ui/plots/detail_tabs.h"
#include "pit/ui/plots/plot_panel.h"
#include "pit/ui/review_page.h"
#include "pit/ui/room/choose_outings.h"
#include "pit/ui/room/dialogs.h"
#include "pit/ui/save_snapshot.h"
#include "pit/ui/timeline_bar.h"
#include "pit/ui/while_window_runs.h"

namespace pitlink::pit {
namespace {

constexpr Duration kSkip = 5s;

}  // namespace

bool ReviewPage::press(int key, bool shift) {
  if (folder_.empty()) return false;
  refresh();
  const auto range = bench_.selection();
  const auto player = player_.get();
  switch (key) {
    case Qt::Key_Home: seek(player ? player->timeline().begin() : bench_.whole().from); break;
    case Qt::Key_End: seek(player ? player->timeline().end() : bench_.whole().to); break;
    case Qt::Key_J: jump_to_lap(!shift); break;
    case Qt::Key_N: jump_to_mark(!shift); break;
    case Qt::Key_C: compare_->compare_next(); break;
    case Qt::Key_G: data_->choose_signals(); break;
    case Qt::Key_T: panels_.set_shown("Data", !panels_.shown("Data")); break;
    case Qt::Key_I:
      bench_.select({cursor_, range.to > cursor_ ? range.to : Duration::max()});
      break;
    case Qt::Key_O: bench_.select({range.from < cursor_ ? range.from : 0us, cursor_}); break;
    case Qt::Key_X: bench_.select({}); break;
    case Qt::Key_M: {
      const auto known = std::ranges::find_if(moments_, [&](const Event& moment) {
        return moment.kind == Event::Kind::kMark &&
               std::chrono::abs(moment.at - cursor_) < kSameMark;
      });
      edit_mark(known != moments_.end() ? Event(*known) : Event{.at = cursor_});
      break;
    }
    default: return plots_->press(key) || (player && press_for_player(*player, key, shift));
  }
  return true;
}

bool ReviewPage::press_for_player(Player& player, int key, bool shift) {
  switch (key) {
    case Qt::Key_K: player.play(!player.state().playing); break;
    case Qt::Key_Left:
    case Qt::Key_Right:
      if (const int way = key == Qt::Key_Left ? -1 : 1; shift) {
        seek(cursor_ + way * kSkip);
      } else {
        player.step(way);
      }
      break;
    case Qt::Key_Up:
      speed_->setCurrentIndex(std::min(speed_->currentIndex() + 1, speed_->count() - 1));
      break;
    case Qt::Key_Down: speed_->setCurrentIndex(std::max(speed_->currentIndex() - 1, 0)); break;
    case Qt::Key_V:
      if (camera_->count() > 1)
        camera_->setCurrentIndex((camera_->currentIndex() + 1) % camera_->count());
      break;
    case Qt::Key_S: view_->toast(save_snapshot(view_->picture())); break;
    case Qt::Key_E:
      export_with_dialog(this, bench_.outing(), player.timeline(), bench_.selection());
      break;
    default: return false;
  }
  return true;
}

void ReviewPage::seek(Duration at) {
  cursor_ = std::clamp(at, bench_.whole().from, bench_.whole().to);
  if (const auto player = player_.get()) player->seek(cursor_);
  bench_.update(cursor_);
}

void ReviewPage::go_to_lap(const Lap& lap) {
  seek(lap.from);
  bench_.select({lap.from, lap.to});
  bench_.show({lap.from, lap.to});
}

void ReviewPage::jump_to_lap(bool forward) {
  if (bench_.data() == nullptr) return;
  std::optional<Lap> target;
  const auto laps = bench_.data()->look().telemetry.course().laps();
  for (const auto& lap : laps) {
    if (forward ? !target && lap.from > cursor_ : lap.from < cursor_ - 1s) target = lap;
  }
  if (target) go_to_lap(*target);
}

void ReviewPage::jump_to_mark(bool forward) {
  std::optional<Duration> target;
  for (const auto& moment : moments_) {
    if (forward ? !target && moment.at > cursor_ : moment.at < cursor_ - 1s) target = moment.at;
  }
  if (target) return seek(*target);
  view_->toast(forward ? "There is no later mark" : "There is no earlier mark");
}

void ReviewPage::edit_mark(const Event& mark) {
  ask_for_mark(this, fs::path(folder_), mark.at, mark.value);
  list_moments();
}

void ReviewPage::remove_mark(const Event& mark) {
  const auto at = mark.at;
  try {
    while_window_runs([folder = folder_, at] {
      change_notes(folder, [at](OutingNotes& notes) { notes.remove_mark(at); });
    });
  } catch (const std::runtime_error& error) {
    return warn(this, "The mark stays", qt(sentence(error.what())));
  }
  list_moments();
  if (std::ranges::count(moments_, at, &Event::at) > 0)
    view_->toast("A mark that was set live is part of the outing, and stays");
}

void ReviewPage::correct_other_outings(QWidget* parent) {
  const auto files = layout_.setup().layout.dbc_files;
  QStringList titles;
  for (const auto& file : files) titles.append(qt(file.short_title()));
  const auto chosen = choose_outings_to_correct(
      parent, titles.isEmpty() ? "no file" : titles.join(", "), list_->others());
  try {
    while_window_runs([&] { library_.correct_dbc_files(chosen, files); });
  } catch (const std::runtime_error& error) {
    warn(this, "Not every outing is corrected", qt(sentence(error.what())));
  }
}

void ReviewPage::restore_layout(QWidget* parent) {
  const auto outing = bench_.outing();
  if (!outing || !outing->layout().is_changed())
    return warn(parent, "There is nothing to return to",
                "No change has been made to this outing's own layout.");
  if (confirm(parent, "Return to what was recorded?",
              "Every change to this outing's DBC files, lines and channels would be lost."))
    outing->layout().restore();
}

void ReviewPage::list_moments() {
  OutingNotes notes;
  try {
    if (!folder_.empty()) notes = read_notes(folder_);
  } catch (const std::runtime_error& error) {
    log_warning("{}", error.what());
    view_->toast(qt(sentence(error.what())));
  }
  moments_ = moments_of(
      recorded_, notes,
      bench_.data() != nullptr ? bench_.data()->look().alarms : std::vector<PastAlarm>());
  bar_->show_moments(moments_);
  details_->show_moments(moments_);
  panels_.set_available("Laps and map", bench_.data() != nullptr || !moments_.empty());
}

}  // namespace pitlink::pit
