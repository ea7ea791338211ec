// Beside review's plots: the table of laps, the large map, the XY plot, and the marks and alarms.
#pragma once

#include <QTabWidget>

#include "common/outing/event.h"
#include "pit/outings/analysis/chart_data.h"
#include "pit/outings/analysis/workbench.h"
#include "pit/ui/data/shown_layout.h"

class QPushButton;

namespace pitlink::pit {

class LapList;
class MapPanel;
class MomentList;
class XyPlot;

class DetailTabs : public QTabWidget {
 public:
  struct Actions {
    std::function<void(Duration)> seek;
    std::function<void(const Lap&)> go_to_lap;
    std::function<void(const Event&)> edit_mark;
    std::function<void(const Event&)> remove_mark;
  };

  /// The bench and the layout must outlive it.
  DetailTabs(const Workbench& bench, const ShownLayout& layout, Actions actions);

  /// Call often while it shows. `track` is null for an outing without data.
  void refresh(const TrackView* track);
  void show_moments(std::vector<Event> moments);
  [[nodiscard]] bool shows_map() const;

 private:
  /// A button that shows one of the charts' channels, and asks for another.
  struct ChannelButton {
    QPushButton* button = nullptr;
    std::string Charts::* channel = nullptr;
    QString prefix;
  };

  [[nodiscard]] QPushButton* make_channel_button(const QString& prefix,
                                                 std::string Charts::* channel);
  [[nodiscard]] QWidget* make_map_tools();
  [[nodiscard]] QWidget* make_xy_page();
  [[nodiscard]] QWidget* make_moment_page();
  void show_map(const Telemetry& telemetry, TrackView track);

  const Workbench& bench_;
  const ShownLayout& layout_;
  Actions actions_;
  LapList* laps_;
  MapPanel* map_;
  XyPlot* xy_;
  MomentList* moment_list_;
  std::vector<Event> moments_;
  std::vector<ChannelButton> channel_buttons_;
  MapStretch stretch_;
  std::pair<int, bool> table_for_{-1, false};
  int map_version_ = -1;
};

}  // namespace pitlink::pit
