#include "pit/ui/data/live_data.h"

#include <ranges>

#include "pit/ui/data/data_panel.h"
#include "pit/ui/data/lists.h"
#include "pit/ui/data/map_panel.h"
#include "pit/ui/room/panels.h"
#include "pit/ui/style.h"
#include "pit/words/wording.h"

namespace pitlink::pit {
namespace {

constexpr Duration kValuesInterval = 90ms;
constexpr Duration kListsInterval = 500ms;

}  // namespace

LiveData::LiveData(Controller& controller)
    : controller_(controller),
      layout_{.store = &controller.library().layouts(),
              .get = [this] { return layout_.store->of(); },
              .owner = [this] { return layout_.store->chosen_car(); },
              .traffic = [&controller] { return controller.traffic(); }},
      values_(new DataPanel(layout_)),
      map_(new MapPanel(layout_)),
      laps_(new LapList),
      alarms_(new MomentList("No alarms so far")) {}

QWidget* LiveData::add_to(Panels& panels, bool shown, QWidget* picture) {
  std::vector<Panels::Part> row;
  if (picture != nullptr) row.push_back({panels.add("Picture", picture, {}), 5000, true});
  row.push_back({panels.add("Data", values_, {shown}), 290, picture == nullptr});
  row.push_back({panels.split("lists", Qt::Vertical,
                              {{panels.add("Map", map_, {shown}), 300, true},
                               {panels.add("Laps", laps_, {shown}), 220, true},
                               {panels.add("Alarms", alarms_, {shown}), 120, true}}),
                 340});
  return panels.split("data", Qt::Horizontal, row);
}

void LiveData::choose_signals() { values_->choose_signals(); }

void LiveData::show_state(const ControllerState& state) {
  if (!state.chosen) return;
  const auto& car = *state.chosen;
  if (car.at - lists_at_ >= kListsInterval) show_lists(car);
  if (car.at - values_at_ < kValuesInterval || (!values_->isVisible() && !map_->isVisible()))
    return;
  values_at_ = car.at;
  auto board = controller_.dashboard();
  if (map_->isVisible()) map_->show_track(board.track);
  values_->set_with_map(!map_->isVisible());
  const auto behind = car.sensors.log_behind;
  const auto note = state.replay_at ? "Values of the replay"
                    : behind > 1s   ? "Log is " + duration_text(behind) + " behind"
                                    : "";
  values_->show_dashboard(std::move(board), note);
}

void LiveData::show_lists(const PitState& state) {
  lists_at_ = state.at;
  if (laps_->isVisible()) laps_->show_table(controller_.lap_table());
  if (!alarms_->isVisible()) return;
  const auto& sensors = state.sensors;
  std::vector<MomentList::Row> rows;
  rows.reserve(sensors.worst_first.size() + sensors.past_alarms.size());
  for (const auto& channel : sensors.worst_first)
    rows.push_back(MomentList::present_row(channel, sensors.alarms.at(channel)));
  for (const auto& [channel, value] : sensors.warnings)
    rows.push_back(MomentList::present_row(channel, value, Tone::kCaution));
  for (const auto& [channel, why] : sensors.blind)
    rows.push_back(MomentList::present_row(channel, "not watched: " + why, Tone::kCaution));
  for (const auto& past : std::views::reverse(sensors.past_alarms)) {
    rows.push_back(
        MomentList::row_of({Event::Kind::kAlarm, past.at, past.length, past.channel, past.value}));
  }
  alarms_->show_rows(std::move(rows));
}

}  // namespace pitlink::pit
