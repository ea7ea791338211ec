#include "pit/ui/data/data_panel.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPushButton>
#include <QScrollArea>

#include "pit/ui/data/gauge_board.h"
#include "pit/ui/data/signal_dialog.h"
#include "pit/ui/data/track_map.h"
#include "pit/ui/style.h"

namespace pitlink::pit {

DataPanel::DataPanel(LayoutStore& layouts)
    : layouts_(layouts),
      lap_box_(new QWidget),
      lap_heading_(make_label("heading")),
      map_(new TrackMap([&layouts](StartLine line) {
        layouts.change([&](Layout& layout) { layout.line = line; });
      })),
      gauges_(new GaugeBoard),
      note_(make_label("small")) {
  auto* times = new QVBoxLayout(lap_box_);
  times->setContentsMargins(0, 0, 0, 0);
  times->setSpacing(0);
  times->addWidget(lap_heading_);
  for (std::size_t index = 0; index < lap_figures_.size(); ++index) {
    auto* figure = lap_figures_.at(index) = make_label(index == 0   ? "figure"
                                                       : index == 1 ? "title"
                                                                    : "");
    // A figure that changes must not lay the window out again.
    figure->setFixedSize(108, index < 2 ? 32 : 20);
    times->addWidget(figure);
  }
  lap_figures_[1]->setToolTip("The gap to the best lap, at this place on the track");
  auto* top = new QHBoxLayout;
  top->addWidget(lap_box_);
  top->addWidget(map_, 1);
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
  column->addLayout(top);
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
  lap_figures_[2]->setText(qt("Last " + lap_text(laps.last)));
  lap_figures_[3]->setText(qt("Best " + lap_text(laps.best)));
  note_->setText(note.isEmpty() && !layouts_.problems().empty() ? "A file has problems" : note);
  map_->show_track(std::move(board.track));
  gauges_->show_gauges(std::move(board.gauges));
}

void DataPanel::choose_signals() {
  // Live and review share one, since neither would know of the other's changes.
  auto* dialog = window()->findChild<QDialog*>("signals");
  if (dialog == nullptr) (dialog = new SignalDialog(window(), layouts_))->setObjectName("signals");
  dialog->show();
  dialog->activateWindow();
}

}  // namespace pitlink::pit
