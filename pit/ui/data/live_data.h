// The panels of the chosen car's live data: values, map, laps and alarms.
#pragma once

#include "pit/control/controller.h"
#include "pit/ui/data/shown_layout.h"

class QWidget;

namespace pitlink::pit {

class DataPanel;
class LapList;
class MapPanel;
class MomentList;
class Panels;

class LiveData {
 public:
  explicit LiveData(Controller& controller);

  /// Returns the row that holds them all. Unless `shown`, each waits to be asked for.
  [[nodiscard]] QWidget* add_to(Panels& panels, bool shown, QWidget* picture = nullptr);
  /// Call often.
  void show_state(const ControllerState& state);
  void choose_signals();

 private:
  void show_lists(const PitState& state);

  Controller& controller_;
  ShownLayout layout_;
  DataPanel* values_;
  MapPanel* map_;
  LapList* laps_;
  MomentList* alarms_;
  Time values_at_;
  Time lists_at_;
};

}  // namespace pitlink::pit
