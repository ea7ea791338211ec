#include "pit/ui/data/data_panel.h"

#include <QGridLayout>
#include <QLabel>
#include <QPushButton>
#include <QScrollArea>

#include "pit/ui/data/gauge_board.h"
#include "pit/ui/data/track_map.h"
#include "pit/ui/signals/signal_dialog.h"
#include "pit/ui/style.h"
#include "proto/note_change.h"

namespace pitlink::pit {

DataPanel::DataPanel(const ShownLayout& layout)
    : layout_(layout),
      lap_box_(new QWidget),
      lap_heading_(make_label("heading")),
      map_(named(new TrackMap(layout), "Small map")),
      gauges_(named(new GaugeBoard, "Gauges")),
      note_(make_label("small")),
      undo_(make_button("Undo line", "Put back the lines as they were (Ctrl+Z)", "slim")) {
  auto* times = new QGridLayout(lap_box_);
  times->setContentsMargins(0, 0, 0, 0);
  times->setSpacing(0);
  times->addWidget(lap_heading_, 0, 0);
  for (std::size_t index = 0; index < lap_figures_.size(); ++index) {
    auto* figure = lap_figures_.at(index) = make_label(index == 0   ? "figure"
                                                       : index == 1 ? "title"
                                                                    : "");
    // A figure that changes must not lay the window out again.
    figure->setFixedSize(std::array{98, 88, 104, 104}.at(index), index < 2 ? 32 : 20);
  }
  lap_figures_[1]->setToolTip("The gap to the best lap, at this place on the track");
  lay_out_laps(false);
  map_->setFixedHeight(126);
  auto* top = new QHBoxLayout;
  top->addWidget(lap_box_, 0, Qt::AlignLeft);
  top->addWidget(map_, 1);
  auto* scroll = new QScrollArea;
  scroll->setWidget(gauges_);
  scroll->setWidgetResizable(true);
  scroll->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  scroll->setFocusPolicy(Qt::NoFocus);
  scroll->setMinimumHeight(1);
  auto* choose =
      make_button("Signals…", "Load DBC files, and choose numbers, plots and limits (G)", "slim");
  connect(choose, &QPushButton::clicked, [this] { choose_signals(); });
  connect(undo_, &QPushButton::clicked, [this] { layout_.get()->undo_lines(); });
  undo_->hide();
  note_->setWordWrap(true);
  note_->setMinimumWidth(1);
  auto* foot = new QHBoxLayout;
  foot->addWidget(note_, 1);
  foot->addWidget(undo_, 0, Qt::AlignBottom);
  foot->addWidget(choose, 0, Qt::AlignBottom);

  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->setSpacing(4);
  column->addLayout(top);
  column->addWidget(scroll, 1);
  column->addLayout(foot);
  setMinimumSize(220, 100);
}

void DataPanel::lay_out_laps(bool in_a_row) {
  if (!note_change(laps_in_a_row_, in_a_row)) return;
  auto* grid = qobject_cast<QGridLayout*>(lap_box_->layout());
  // The running time, the gap, the last lap and the best: each one's column and row.
  constexpr std::array<QPoint, 4> kInColumn{{{0, 1}, {0, 2}, {0, 3}, {0, 4}}};
  constexpr std::array<QPoint, 4> kInRow{{{0, 1}, {1, 1}, {2, 0}, {2, 1}}};
  for (std::size_t index = 0; index < lap_figures_.size(); ++index) {
    const auto cell = (in_a_row ? kInRow : kInColumn).at(index);
    grid->removeWidget(lap_figures_.at(index));
    grid->addWidget(lap_figures_.at(index), cell.y(), cell.x(), Qt::AlignLeft);
  }
}

void DataPanel::show_laps(const Dashboard& board) {
  const auto& laps = board.laps;
  const bool runs = board.track.gates.finish.has_value();
  lap_box_->setVisible(board.track.line.has_value());
  lap_heading_->setText(laps.number > 0 ? QString(runs ? "RUN %1" : "LAP %1").arg(laps.number)
                        : runs          ? "NOT ON A RUN"
                                        : "OUT LAP");
  show_verdict(*lap_figures_[0],
               {lap_text(laps.current, 1), board.track.stale ? Tone::kQuiet : Tone::kPlain});
  show_verdict(*lap_figures_[1], {gap_text(laps.gap), !laps.gap         ? Tone::kQuiet
                                                      : *laps.gap > 0us ? Tone::kBad
                                                                        : Tone::kGood});
  show_verdict(*lap_figures_[2], laps.last_doubt.empty() ? Verdict{"Last " + lap_text(laps.last)}
                                                         : Verdict{"Last unsure", Tone::kCaution,
                                                                   sentence(laps.last_doubt)});
  lap_figures_[3]->setText(qt("Best " + lap_text(laps.best)));
}

void DataPanel::show_dashboard(Dashboard board, const std::string& note) {
  const bool with_map = with_map_ && (!board.track.path.empty() || board.gauges.empty());
  map_->setVisible(with_map);
  lay_out_laps(!with_map);
  show_laps(board);
  Verdict shown{note.empty() ? sentence(board.laps.advice) : note, Tone::kCaution};
  if (shown.text.empty() && !layout_.get()->problems().empty())
    shown.text = "Signals… lists a problem";
  show_verdict(*note_, shown);
  undo_->setVisible(with_map && layout_.get()->can_undo_lines());
  map_->show_track(std::move(board.track));
  gauges_->show_gauges(std::move(board.gauges));
}

void DataPanel::choose_signals() { show_signal_dialog(window(), layout_); }

}  // namespace pitlink::pit
