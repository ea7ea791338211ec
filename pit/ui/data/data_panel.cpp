#include "pit/ui/data/data_panel.h"

#include <QGridLayout>
#include <QLabel>
#include <QPushButton>
#include <QScrollArea>

#include "pit/ui/data/gauge_board.h"
#include "pit/ui/data/signal_dialog.h"
#include "pit/ui/data/track_map.h"
#include "pit/ui/style.h"

namespace pitlink::pit {

DataPanel::DataPanel(DataDesk& desk)
    : desk_(desk),
      lap_box_(new QWidget),
      lap_heading_(make_label("heading")),
      map_(new TrackMap(
          [&desk](StartLine line) { desk.change([&](Layout& layout) { layout.line = line; }); })),
      gauges_(new GaugeBoard),
      note_(make_label("small")) {
  auto* grid = new QGridLayout(lap_box_);
  grid->setContentsMargins(0, 0, 0, 0);
  grid->setSpacing(0);
  const std::array headings{lap_heading_, make_label("heading", "GAP"),
                            make_label("heading", "LAST"), make_label("heading", "BEST")};
  for (int index = 0; index < 4; ++index) {
    grid->addWidget(headings.at(index), index / 2 * 2, index % 2);
    auto* figure = lap_figures_.at(index) = make_label(index < 2 ? "figure" : "strong");
    // A figure that changes must not lay the window out again.
    figure->setFixedSize(140, index < 2 ? 30 : 18);
    grid->addWidget(figure, index / 2 * 2 + 1, index % 2);
  }
  auto* scroll = new QScrollArea;
  scroll->setWidget(gauges_);
  scroll->setWidgetResizable(true);
  scroll->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  scroll->setFocusPolicy(Qt::NoFocus);
  auto* choose =
      make_button("Signals…", "Load DBC files, and choose numbers, plots and limits (G)");
  connect(choose, &QPushButton::clicked, [this] { choose_signals(); });
  note_->setWordWrap(true);
  set_tone(*note_, Tone::kCaution);
  auto* foot = new QHBoxLayout;
  foot->addWidget(note_, 1);
  foot->addWidget(choose);

  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->setSpacing(4);
  column->addWidget(lap_box_);
  column->addWidget(map_);
  column->addWidget(scroll, 1);
  column->addLayout(foot);
  setFixedWidth(290);
}

void DataPanel::show_dashboard(Dashboard board, const QString& note) {
  const auto& laps = board.laps;
  lap_box_->setVisible(board.track.line.has_value());
  map_->setVisible(!board.track.path.empty() || board.gauges.empty());
  lap_heading_->setText(laps.number > 0 ? QString("LAP %1").arg(laps.number) : "OUT LAP");
  show_verdict(*lap_figures_[0],
               {lap_text(laps.current, 1), board.track.stale ? Tone::kQuiet : Tone::kPlain});
  show_verdict(*lap_figures_[1], {gap_text(laps.gap), !laps.gap         ? Tone::kQuiet
                                                      : *laps.gap > 0us ? Tone::kBad
                                                                        : Tone::kGood});
  lap_figures_[2]->setText(qt(lap_text(laps.last)));
  lap_figures_[3]->setText(qt(lap_text(laps.best)));
  note_->setText(note.isEmpty() && !desk_.problems().empty() ? "A file has problems" : note);
  map_->show_track(std::move(board.track));
  gauges_->show_gauges(std::move(board.gauges));
}

void DataPanel::choose_signals() {
  if (dialog_.isNull()) dialog_ = new SignalDialog(window(), desk_);
  dialog_->show();
  dialog_->activateWindow();
}

}  // namespace pitlink::pit
