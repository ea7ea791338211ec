#include "pit/ui/plots/detail_tabs.h"

#include <QBoxLayout>
#include <QPushButton>

#include "common/telemetry/math/names.h"
#include "pit/ui/data/lists.h"
#include "pit/ui/data/map_panel.h"
#include "pit/ui/plots/xy_plot.h"
#include "pit/ui/room/dialogs.h"
#include "pit/ui/signals/channel_finder.h"
#include "pit/ui/style.h"
#include "proto/note_change.h"

namespace pitlink::pit {
namespace {

enum DetailTab : unsigned char { kLapsTab, kMapTab, kXyTab, kMomentsTab };

/// `main`, if there is one, above a row of tools.
QWidget* with_tools(QWidget* main, std::initializer_list<QWidget*> tools) {
  auto* page = new QWidget;
  auto* column = new QVBoxLayout(page);
  column->setContentsMargins(0, 0, 0, 0);
  column->setSpacing(3);
  if (main != nullptr) column->addWidget(main, 1);
  auto* row = new QHBoxLayout;
  for (auto* tool : tools) row->addWidget(tool);
  column->addLayout(row);
  return page;
}

}  // namespace

DetailTabs::DetailTabs(const Workbench& bench, const ShownLayout& layout, Actions actions)
    : bench_(bench),
      layout_(layout),
      actions_(std::move(actions)),
      laps_(new LapList(actions_.go_to_lap)),
      map_(new MapPanel(layout,
                        [this](Point point) {
                          if (const auto at = time_nearest(stretch_.steps, point, bench_.cursor()))
                            actions_.seek(*at);
                        })),
      xy_(named(new XyPlot(bench), "XY plot")),
      moment_list_(new MomentList("No marks or alarms. M sets a mark.", [this](std::size_t row) {
        actions_.seek(moments_.at(row).at);
      })) {
  setFocusPolicy(Qt::NoFocus);
  setDocumentMode(true);
  setMinimumSize(220, 130);
  map_->add_tool(make_map_tools());
  addTab(laps_, "Laps");
  addTab(map_, "Map");
  addTab(make_xy_page(), "XY");
  addTab(make_moment_page(), "Events");
}

QPushButton* DetailTabs::make_channel_button(const QString& prefix, std::string Charts::* channel) {
  auto* button = named(make_button(prefix, "Choose a channel", "slim"), prefix);
  button->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  connect(button, &QPushButton::clicked, [this, channel] {
    const auto chosen = ask_for_channels(this, layout_);
    if (!chosen.empty())
      layout_.change([&](Layout& layout) { layout.charts.*channel = chosen.front(); });
  });
  channel_buttons_.push_back({button, channel, prefix});
  return button;
}

QWidget* DetailTabs::make_map_tools() {
  auto* link = make_button("By link", "Colour the map by the link that the car had", "slim");
  link->setSizePolicy(QSizePolicy::Fixed, QSizePolicy::Fixed);
  connect(link, &QPushButton::clicked,
          [this] { layout_.change([](Layout& layout) { layout.charts.map.clear(); }); });
  return with_tools(nullptr, {make_channel_button("Colour", &Charts::map), link});
}

QWidget* DetailTabs::make_xy_page() {
  return with_tools(xy_,
                    {make_channel_button("X", &Charts::x), make_channel_button("Y", &Charts::y)});
}

QWidget* DetailTabs::make_moment_page() {
  const auto make = [&](const QString& text, const std::function<void(const Event&)>& action) {
    auto* button = make_button(text, "Of the mark that is selected", "slim");
    connect(button, &QPushButton::clicked, [this, action] {
      const auto row = moment_list_->chosen();
      if (row && moments_.at(*row).kind == Event::Kind::kMark) action(Event(moments_.at(*row)));
    });
    return button;
  };
  return with_tools(moment_list_,
                    {make("Edit text…", actions_.edit_mark), make("Remove", actions_.remove_mark)});
}

bool DetailTabs::shows_map() const { return map_->isVisible(); }

void DetailTabs::show_moments(std::vector<Event> moments) {
  moments_ = std::move(moments);
  std::vector<MomentList::Row> rows(moments_.size());
  std::ranges::transform(moments_, rows.begin(), MomentList::row_of);
  moment_list_->show_rows(std::move(rows));
}

void DetailTabs::refresh(const TrackView* track) {
  if (isTabEnabled(kLapsTab) != (track != nullptr)) {
    for (const auto tab : {kLapsTab, kMapTab, kXyTab}) setTabEnabled(tab, track != nullptr);
    setCurrentIndex(track != nullptr ? kLapsTab : kMomentsTab);
  }
  if (track == nullptr) return;
  const auto own = bench_.data()->look();
  if (note_change(table_for_, std::pair(bench_.data_version(), is_dark()))) {
    laps_->show_table(make_lap_table(own.telemetry));
    for (const auto& [button, channel, prefix] : channel_buttons_) {
      const auto& name = own.telemetry.setup().layout.charts.*channel;
      button->setText(prefix + ": " +
                      (name.empty() ? "choose…" : menu_text(std::string(own_name(name)))));
    }
  }
  laps_->point_at(bench_.lap() ? bench_.lap()->number : 0);
  if (shows_map()) show_map(own.telemetry, *track);
  if (xy_->isVisible()) xy_->refresh();
}

void DetailTabs::show_map(const Telemetry& telemetry, TrackView track) {
  if (note_change(map_version_, bench_.version())) {
    const auto& channel = telemetry.setup().layout.charts.map;
    const auto* signal = telemetry.setup().catalogue->find(channel);
    // Lap upon lap would cover each other's colours.
    const auto& lap = bench_.lap();
    stretch_ = stretch_of(telemetry, lap ? TimeRange{lap->from, lap->to} : bench_.shown(), channel);
    map_->map().set_colouring(signal != nullptr
                                  ? std::optional(TrackMap::Colouring{stretch_, signal->unit})
                                  : std::nullopt);
  }
  track.path = stretch_.steps;
  map_->show_track(std::move(track));
}

}  // namespace pitlink::pit
