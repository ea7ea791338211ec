#include "pit/ui/data/map_panel.h"

#include <QBoxLayout>
#include <QMenu>
#include <QPushButton>
#include <QToolButton>

#include "pit/ui/form.h"
#include "pit/ui/room/dialogs.h"
#include "proto/plain_text.h"

namespace pitlink::pit {

MapPanel::MapPanel(const ShownLayout& layout, std::function<void(Point)> on_click)
    : layout_(layout),
      map_(named(new TrackMap(layout, std::move(on_click)), "Large map")),
      undo_(make_button("Undo", "Put back the lines as they were (Ctrl+Z)", "slim")),
      column_(new QVBoxLayout(this)) {
  auto* line = named(make_choice({"Draw start line", "Draw finish line", "Draw sector line"}),
                     "Line to draw");
  line->setFocusPolicy(Qt::NoFocus);
  line->setToolTip("What a drag across the track draws. A finish line times runs instead of laps.");
  connect(line, qOverload<int>(&QComboBox::currentIndexChanged),
          [this](int index) { map_->draw_next(static_cast<TrackMap::Line>(index)); });
  connect(undo_, &QPushButton::clicked, [this] { layout_.get()->undo_lines(); });
  auto* track = new QToolButton;
  track->setObjectName("slim");
  auto* menu = new QMenu(track);
  connect(menu, &QMenu::aboutToShow, [this, menu] { fill_menu(*menu); });
  make_menu_button(*track, "Track", "Saved tracks, and their lines", menu);
  auto* tools = new QHBoxLayout;
  tools->addWidget(line, 1);
  tools->addWidget(undo_);
  tools->addWidget(track);
  column_->setContentsMargins(0, 0, 0, 0);
  column_->setSpacing(3);
  column_->addLayout(tools);
  column_->addWidget(map_, 1);
}

void MapPanel::add_tool(QWidget* tool) { column_->addWidget(tool); }

void MapPanel::show_track(TrackView track) {
  undo_->setEnabled(layout_.get()->can_undo_lines());
  map_->show_track(std::move(track));
}

void MapPanel::fill_menu(QMenu& menu) {
  menu.clear();
  const auto& view = map_->track();
  const auto gates = view.gates;
  const auto tracks = layout_.store->tracks();
  const auto* present = track_with(tracks, gates);
  for (const auto& track : tracks ? *tracks : std::vector<SavedTrack>()) {
    if (!view.path.empty() && !is_near(track.gates, view.plane.position_of(view.path.back().point)))
      continue;
    const auto best = track.best > 0us ? ", best " + lap_text(track.best) : "";
    auto* action = menu.addAction(menu_text(track.name + best),
                                  [this, lines = track.gates] { layout_.set_gates(lines); });
    action->setCheckable(true);
    action->setChecked(track.gates.same_as(gates));
  }
  menu.addSeparator();
  menu.addAction("Name this track…", [this] { name_track(); })->setEnabled(gates.start.has_value());
  menu.addAction(
          "Forget this track and its best lap",
          [this, gates] {
            if (confirm(this, "Forget the track?", "Its name and its best lap would be lost."))
              layout_.store->forget_track(gates);
          })
      ->setEnabled(present != nullptr);
  menu.addSeparator();
  menu.addAction(
          "Remove the finish line",
          [this, gates] { layout_.set_gates({.start = gates.start, .sectors = gates.sectors}); })
      ->setEnabled(gates.finish.has_value());
  menu.addAction(
          "Remove the sector lines",
          [this, gates] { layout_.set_gates({.start = gates.start, .finish = gates.finish}); })
      ->setEnabled(!gates.sectors.empty());
}

void MapPanel::name_track() {
  const auto gates = map_->track().gates;
  const auto saved = [&] {
    const auto tracks = layout_.store->tracks();
    const auto* track = track_with(tracks, gates);
    return track != nullptr ? *track : SavedTrack{.gates = gates};
  };
  ask_for_line(this, "Name the track", "Name", qt(saved().name), [&](const std::string& name) {
    if (name.empty()) throw std::runtime_error("a track needs a name");
    auto track = saved();
    track.name = plain_text(name, kMaxNameBytes);
    layout_.store->save_track(std::move(track));
  });
}

}  // namespace pitlink::pit
