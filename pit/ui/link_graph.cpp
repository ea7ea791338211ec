#include "pit/ui/link_graph.h"

#include <qcustomplot.h>

#include "pit/ui/style.h"

namespace pitlink::pit {
namespace {

constexpr double kShownSeconds = 180;
constexpr Duration kPointInterval = 500ms;
constexpr double kTopMbit = 20;
constexpr double kTopAgeMs = 400;

enum Curve : unsigned char { kOutageCurve, kCapacityCurve, kBitrateCurve, kAgeCurve };

/// Labels the time axis back from its right end.
class MinutesAgo : public QCPAxisTicker {
 public:
  void generate(const QCPRange& range, const QLocale& /*locale*/, QChar /*format*/,
                int /*precision*/, QVector<double>& ticks, QVector<double>* /*sub_ticks*/,
                QVector<QString>* labels) override {
    ticks = {range.upper - 120, range.upper - 60, range.upper};
    if (labels != nullptr) *labels = {"−2 min", "−1 min", "now"};
  }
};

}  // namespace

LinkGraph::LinkGraph() : plot_(new QCustomPlot) {
  auto* legend = new QHBoxLayout;
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->setSpacing(0);
  column->addLayout(legend);
  column->addWidget(plot_, 1);
  plot_->setFocusPolicy(Qt::NoFocus);
  plot_->axisRect()->setMinimumMargins({4, 8, 4, 4});

  auto* outage = plot_->addGraph(plot_->xAxis, plot_->yAxis2);
  outage->setPen(Qt::NoPen);
  outage->setBrush(QColor(196, 22, 28, 45));
  outage->setLineStyle(QCPGraph::lsStepRight);
  for (const auto& [name, tone] : {std::pair{"Capacity, Mbit/s", Tone::kGood},
                                   {"Bitrate", Tone::kAccent},
                                   {"Picture age, ms", Tone::kCaution}}) {
    const bool age = tone == Tone::kCaution;
    plot_->addGraph(plot_->xAxis, age ? plot_->yAxis2 : plot_->yAxis);
    auto* label = make_label("small", name);
    set_tone(*label, tone);
    if (age) legend->addStretch();
    legend->addWidget(label);
    legend->addSpacing(10);
  }
  QFont small = font();
  small.setPixelSize(11);
  for (auto* axis : {plot_->xAxis, plot_->yAxis, plot_->yAxis2}) {
    axis->setVisible(true);
    axis->setSubTicks(false);
    axis->setTickLabelFont(small);
  }
  plot_->xAxis->setTicker(QSharedPointer<MinutesAgo>::create());
  plot_->yAxis->setRange(0, kTopMbit);
  plot_->yAxis->ticker()->setTickCount(2);
  plot_->yAxis2->setRange(0, kTopAgeMs);
  plot_->yAxis2->ticker()->setTickCount(2);
  plot_->xAxis->setRange(-kShownSeconds, 0);
  setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  take_colours();
}

void LinkGraph::take_colours() {
  plot_->setBackground(colour_of(Surface::kWindow));
  plot_->axisRect()->setBackground(colour_of(Surface::kCard));
  plot_->graph(kCapacityCurve)->setPen(QPen(ink_of(Tone::kGood), 2));
  plot_->graph(kBitrateCurve)->setPen(QPen(ink_of(Tone::kAccent), 2));
  plot_->graph(kAgeCurve)->setPen(QPen(ink_of(Tone::kCaution), 2));
  for (auto* axis : {plot_->xAxis, plot_->yAxis, plot_->yAxis2}) {
    axis->setBasePen(ink_of(Tone::kQuiet));
    axis->setTickPen(ink_of(Tone::kQuiet));
    axis->grid()->setPen(QPen(colour_of(Surface::kRule), 0, Qt::DotLine));
    axis->setTickLabelColor(ink_of(axis == plot_->yAxis2 ? Tone::kCaution : Tone::kPlain));
  }
  plot_->replot(QCustomPlot::rpQueuedReplot);
}

void LinkGraph::changeEvent(QEvent* event) {
  if (event->type() == QEvent::StyleChange) take_colours();
}

void LinkGraph::resizeEvent(QResizeEvent* /*event*/) {
  // Cut off, they would only puzzle.
  for (auto* label : findChildren<QLabel*>()) label->setVisible(width() >= 300);
  plot_->setVisible(width() >= 160);
}

void LinkGraph::add(const PitState& state) {
  worst_age_ = std::max(worst_age_, state.picture_age().value_or(0us));
  was_down_ = was_down_ || (!state.up() && state.line.reached);
  if (state.at - plotted_at_ < kPointInterval) return;
  plotted_at_ = state.at;
  const double time = to_seconds(state.at - began_);
  const double age = to_ms(std::exchange(worst_age_, 0us));
  const bool measuring =
      state.up() && state.car && (state.asked.running || state.copy.rate.kbit > 0);
  plot_->graph(kOutageCurve)->addData(time, std::exchange(was_down_, false) ? kTopAgeMs : 0);
  // A curve that leaves the plot runs along its top instead.
  plot_->graph(kCapacityCurve)
      ->addData(time, measuring ? std::min(state.car->capacity_kbit / 1000, kTopMbit) : qQNaN());
  plot_->graph(kBitrateCurve)
      ->addData(time,
                state.up() ? std::min(state.pictures.bitrate.kbit / 1000, kTopMbit) : qQNaN());
  plot_->graph(kAgeCurve)->addData(
      time, state.asked.running && age > 0 ? std::min(age, kTopAgeMs) : qQNaN());
  for (int curve = 0; curve < plot_->graphCount(); ++curve)
    plot_->graph(curve)->data()->removeBefore(time - kShownSeconds);
  plot_->xAxis->setRange(time - kShownSeconds, time);
  if (isVisible()) plot_->replot(QCustomPlot::rpQueuedReplot);
}

}  // namespace pitlink::pit
