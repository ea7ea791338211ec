#include "pit/ui/plots/plot_panel.h"

#include <QBoxLayout>
#include <QEvent>
#include <QLabel>
#include <QMenu>
#include <QPushButton>
#include <QScrollArea>

#include "common/words/clock_text.h"
#include "pit/outings/analysis/chart_data.h"
#include "pit/ui/plots/plot_lane.h"
#include "pit/ui/room/dialogs.h"
#include "pit/ui/signals/channel_finder.h"
#include "pit/ui/style.h"
#include "proto/note_change.h"

namespace pitlink::pit {
namespace {

constexpr std::size_t kMostPlotChannels = 8;
constexpr double kZoomPerKey = 0.5;

}  // namespace

PlotPanel::PlotPanel(Workbench& bench, const ShownLayout& layout,
                     std::function<void(Duration)> seek, QWidget* compare)
    : bench_(bench),
      layout_(layout),
      seek_(std::move(seek)),
      stack_(new QWidget),
      ruler_(named(new LaneRuler(bench, *stack_), "Axis")),
      time_lost_(named(new PlotLane(bench, {}, seek_), "Time lost")),
      lap_(make_button("This lap", "Show the lap under the cursor, or the whole outing (Z)",
                       "slim")),
      distance_(make_button("By distance", "Or by time (D)", "slim")),
      note_(make_label("small")) {
  auto* lanes = new QVBoxLayout(stack_);
  lanes->setContentsMargins(0, 0, 0, 0);
  lanes->setSpacing(0);
  lanes->addWidget(time_lost_, 2);
  time_lost_->hide();
  time_lost_->installEventFilter(this);
  auto* scroll = new QScrollArea;
  scroll->setWidget(stack_);
  scroll->setWidgetResizable(true);
  scroll->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  scroll->setFocusPolicy(Qt::NoFocus);
  scroll->setMinimumHeight(1);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->setSpacing(2);
  column->addLayout(make_tools(compare));
  column->addWidget(scroll, 1);
  column->addWidget(ruler_);
  setMinimumSize(300, 110);
}

QLayout* PlotPanel::make_tools(QWidget* compare) {
  auto* add = make_button("Add plot…", "Choose the channels of a new plot", "slim");
  distance_->setCheckable(true);
  connect(add, &QPushButton::clicked, [this] { add_channels(plots_.size()); });
  connect(lap_, &QPushButton::clicked, [this] { press(Qt::Key_Z); });
  connect(distance_, &QPushButton::clicked, [this] { press(Qt::Key_D); });
  note_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  note_->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
  auto* tools = new QHBoxLayout;
  tools->setSpacing(4);
  for (auto* tool : std::initializer_list<QWidget*>{add, lap_, distance_, compare})
    tools->addWidget(tool);
  tools->addWidget(note_, 1);
  return tools;
}

bool PlotPanel::eventFilter(QObject* /*target*/, QEvent* event) {
  if (event->type() == QEvent::Wheel || event->type() == QEvent::MouseMove)
    QMetaObject::invokeMethod(this, [this] { refresh(); }, Qt::QueuedConnection);
  return false;
}

void PlotPanel::refresh() {
  if (bench_.data() == nullptr) return;
  if (note_change(shown_version_, bench_.version())) {
    if (note_change(plots_, plots_of(bench_.data()->look().telemetry.setup().layout))) make_lanes();
    const auto shown = bench_.shown();
    const bool whole = shown.from == bench_.whole().from && shown.to == bench_.whole().to;
    lap_->setText(whole ? "This lap" : "Whole outing");
    lap_->setEnabled(!whole || bench_.lap());
    distance_->setChecked(bench_.by_distance());
    distance_->setEnabled(!bench_.data()->look().telemetry.course().places().empty());
    time_lost_->setVisible(bench_.rival_lap().has_value());
    describe(*ruler_, [&] {
      return qt(clock_text(shown.from, true) + " to " + clock_text(shown.to, true) +
                (bench_.by_distance() ? " by distance" : " by time"));
    });
    ruler_->update();
  }
  Verdict note{bench_.data()->note(), Tone::kCaution};
  if (note.text.empty() && bench_.has_selection()) {
    const auto to = std::min(bench_.selection().to, bench_.whole().to);
    note = {"Range " + lap_text(to - bench_.selection().from) + " long; X clears it",
            Tone::kAccent};
  }
  show_verdict(*note_, note);
  time_lost_->refresh();
  for (auto* lane : lanes_) lane->refresh();
}

void PlotPanel::make_lanes() {
  // One of their own menus may have led here.
  for (auto* lane : std::exchange(lanes_, {})) {
    lane->hide();
    lane->deleteLater();
  }
  for (std::size_t plot = 0; plot < plots_.size(); ++plot) {
    if (plots_[plot].empty()) continue;
    auto* lane = named(new PlotLane(bench_, plots_[plot], seek_), QString("Plot %1").arg(plot + 1));
    add_lane_tools(*lane, plot);
    lane->installEventFilter(this);
    qobject_cast<QBoxLayout*>(stack_->layout())->addWidget(lane, 3);
    lanes_.push_back(lane);
  }
}

void PlotPanel::add_lane_tools(PlotLane& lane, std::size_t plot) {
  auto* more = named(make_button("×", "Remove a channel or this plot, or move it", "bare"),
                     QString("Change plot %1").arg(plot + 1));
  auto* add = named(make_button("+", "Add channels to this plot", "bare"),
                    QString("Add to plot %1").arg(plot + 1));
  // Queued, since the lane may be gone by the time that the dialog or the menu returns.
  connect(
      add, &QPushButton::clicked, this, [this, plot] { add_channels(plot); }, Qt::QueuedConnection);
  connect(
      more, &QPushButton::clicked, this,
      [this, plot] {
        QMenu menu(this);
        fill_lane_menu(menu, plot);
        menu.exec(QCursor::pos());
      },
      Qt::QueuedConnection);
  lane.add_tool(more);
  lane.add_tool(add);
}

void PlotPanel::fill_lane_menu(QMenu& menu, std::size_t plot) {
  if (plot >= plots_.size()) return;
  const auto add = [&](const QString& text, const std::function<void(Plots&)>& edit) {
    menu.addAction(text, [this, plot, edit] {
      change_plots([&](Plots& plots) {
        if (plot < plots.size()) edit(plots);
      });
    });
  };
  for (const auto& channel : plots_[plot])
    add(menu_text("Remove " + channel), [=](Plots& plots) { std::erase(plots[plot], channel); });
  if (plots_[plot].size() > 1) add("Remove the plot", [=](Plots& plots) { plots[plot].clear(); });
  if (plot > 0) add("Move up", [=](Plots& plots) { std::swap(plots[plot], plots[plot - 1]); });
}

void PlotPanel::add_channels(std::size_t plot) {
  const auto channels = ask_for_channels(this, layout_);
  if (channels.empty()) return;
  change_plots([&](Plots& plots) {
    if (plot >= plots.size()) plots.resize(plot + 1);
    for (const auto& channel : channels) {
      if (std::ranges::count(plots[plot], channel) > 0) continue;
      if (plots[plot].size() == kMostPlotChannels) {
        plot = plots.size();
        plots.emplace_back();
      }
      plots[plot].push_back(channel);
    }
  });
}

void PlotPanel::change_plots(const std::function<void(Plots&)>& edit) {
  layout_.change([&](Layout& layout) {
    auto plots = plots_of(layout);
    edit(plots);
    std::erase(plots, std::vector<std::string>());
    layout.charts.plots = std::move(plots);
  });
}

bool PlotPanel::press(int key) {
  if (bench_.data() == nullptr) return false;
  const double share =
      std::clamp(bench_.axis(bench_.data()->look().telemetry).share_of(bench_.cursor()), 0.0, 1.0);
  const auto shown = bench_.shown();
  switch (key) {
    case Qt::Key_Plus:
    case Qt::Key_Equal: bench_.zoom(kZoomPerKey, share); break;
    case Qt::Key_Minus: bench_.zoom(1 / kZoomPerKey, share); break;
    case Qt::Key_D: bench_.set_by_distance(!bench_.by_distance()); break;
    case Qt::Key_Z:
      if (shown.from != bench_.whole().from || shown.to != bench_.whole().to || !bench_.show_lap())
        bench_.show_whole();
      break;
    default: return false;
  }
  refresh();
  return true;
}

}  // namespace pitlink::pit
