#include "pit/ui/data/review_data.h"

#include <fmt/format.h>

#include <QAbstractItemView>
#include <QBoxLayout>

#include "common/outing/layout.h"
#include "common/sys/worker.h"
#include "pit/data/reading_cursor.h"
#include "pit/ui/form.h"
#include "proto/note_change.h"

namespace pitlink::pit {

ReviewData::ReviewData(LayoutStore& layouts, std::function<void(const Lap&)> on_lap)
    : layouts_(layouts),
      on_lap_(std::move(on_lap)),
      lap_(make_choice({})),
      compared_(make_choice({})),
      panel_(new DataPanel(layouts)) {
  auto* row = new QHBoxLayout;
  for (auto* choice : {lap_, compared_}) {
    choice->setFocusPolicy(Qt::NoFocus);
    row->addWidget(choice, 1);
  }
  lap_->setToolTip("Jump to a lap, and choose it for export (J; with Shift, the one before)");
  compared_->setToolTip("Show another lap beside this one, at the same place on the track (C)");
  connect(lap_, qOverload<int>(&QComboBox::activated), [this](int number) {
    if (number > 0) on_lap_(laps().at(number - 1));
  });
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->addLayout(row);
  column->addWidget(panel_, 1);
  setFixedWidth(panel_->width());
  list_laps();
  hide();
}

void ReviewData::open(const fs::path& folder) {
  std::int64_t bytes = 0;
  for (const auto& file : list_outing_files(folder)) {
    if (std::error_code gone;
        file.kind == OutingFile::Kind::kCan || file.kind == OutingFile::Kind::kGps)
      bytes += static_cast<std::int64_t>(fs::file_size(folder / file.name(), gone)) + 1;
  }
  setVisible(bytes > 0);
  outdated_ = note_change(log_bytes_, bytes) || outdated_;
  if (!note_change(folder_, folder)) return;
  telemetry_ = {};
  list_laps();
  load();
}

void ReviewData::follow_layout() {
  const auto& known = telemetry_.setup();
  const auto is_known = [channels = known.layout.channels()](const Tile& tile) {
    return std::ranges::count(channels, tile.channel) > 0;
  };
  const auto wanted = setup();
  if (loading_ || known.catalogue != wanted.catalogue ||
      !std::ranges::all_of(wanted.layout.tiles, is_known))
    return load();
  loaded_version_ = layouts_.version();
  telemetry_.configure(setup());
  list_laps();
}

void ReviewData::load() {
  loader_ = {};
  loaded_.set(std::nullopt);
  loaded_version_ = layouts_.version();
  outdated_ = false;
  loading_ = !isHidden();
  if (!loading_) return;
  loader_ =
      std::jthread([this, folder = folder_, setup = layouts_.setup()](const std::stop_token& stop) {
        yield_to_live_work();
        try {
          loaded_.set(read_telemetry(folder, setup, {}, [&](double done) {
            note_.set(fmt::format("Reading, {:.0f}%", 100 * done));
            return !stop.stop_requested();
          }));
          note_.set("");
        } catch (const std::exception& error) {
          note_.set(sentence(error.what()));
          loaded_.set(Telemetry());
        }
      });
}

void ReviewData::list_laps() {
  const int compared = compared_->currentIndex();
  for (auto* choice : {lap_, compared_}) {
    choice->clear();
    choice->addItem(choice == lap_ ? "Go to lap" : "Compare with");
    for (const auto& lap : laps())
      choice->addItem(qt(
          fmt::format("{} {}  {}", choice == lap_ ? "Lap" : "vs", lap.number, lap_text(lap.time))));
    choice->setVisible(!laps().empty());
  }
  compared_->setCurrentIndex(compared > 0 && compared < compared_->count() ? compared : 0);
}

std::optional<ReviewData::Comparison> ReviewData::show_moment(Duration at) {
  if (isHidden()) return std::nullopt;
  if (loaded_version_ != layouts_.version()) follow_layout();
  // A reading that is under way may finish, or on a long outing none ever would.
  if (outdated_ && !loading_) load();
  auto loaded = loaded_.with([](auto& slot) { return std::exchange(slot, std::nullopt); });
  if (loaded) {
    telemetry_ = std::move(*loaded);
    loading_ = false;
    list_laps();
  }
  const int number = compared_->currentIndex();
  auto board = make_dashboard(telemetry_, at,
                              number > 0 ? std::optional(laps().at(number - 1)) : std::nullopt);
  const Comparison comparison{number, board.other_at};
  if (!lap_->view()->isVisible())
    lap_->setCurrentIndex(board.laps.number < lap_->count() ? board.laps.number : 0);
  panel_->show_dashboard(std::move(board), qt(note_.get()));
  return number > 0 ? std::optional(comparison) : std::nullopt;
}

void ReviewData::jump(Duration from, bool forward) {
  std::optional<Lap> target;
  for (const auto& lap : laps()) {
    if (forward ? !target && lap.from > from : lap.from < from - 1s) target = lap;
  }
  if (target) on_lap_(*target);
}

void ReviewData::compare_next() {
  compared_->setCurrentIndex((compared_->currentIndex() + 1) % compared_->count());
}

}  // namespace pitlink::pit
