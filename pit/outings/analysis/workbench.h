// What review looks at: an outing's data, the lap that is compared with it, the stretch on show and
// the cursor. For one thread.
#pragma once

#include "pit/outings/analysis/chart_axis.h"
#include "pit/outings/analysis/lap_match.h"
#include "pit/outings/data/outing_data.h"
#include "pit/outings/open/library.h"

namespace pitlink::pit {

class Workbench {
 public:
  /// A lap goes by a moment within it, which stays true when the line is moved a little.
  struct Rival {
    fs::path input;
    Duration within{};
    std::string title;  ///< Of its outing or driver. Empty for a lap of this outing.
  };

  explicit Workbench(Library& library) : library_(library) {}

  /// The same outing keeps its view, and is read again if it has grown. `footage` is what the video
  /// covers, if there is any.
  void open(std::shared_ptr<OpenOuting> outing, std::optional<TimeRange> footage);
  void compare_with(std::optional<Rival> rival);
  /// Call often. The stretch on show follows a cursor that moves out of it.
  void update(Duration cursor);

  void show(TimeRange range);
  void show_whole() { show(whole_); }
  /// The lap under the cursor. False when there is none.
  bool show_lap();
  void zoom(double factor, double share);
  void pan(double by_share);
  void set_by_distance(bool by_distance);
  /// The range that statistics and exports are of.
  void select(TimeRange range);

  /// Null for an outing without logs.
  [[nodiscard]] const OutingData* data() const { return data_.get(); }
  /// That of the compared lap. Null while none is.
  [[nodiscard]] const OutingData* other_data() const;
  /// Null while none is open.
  [[nodiscard]] const std::shared_ptr<OpenOuting>& outing() const { return outing_; }
  [[nodiscard]] const std::optional<Rival>& rival() const { return rival_; }
  [[nodiscard]] const std::optional<Lap>& rival_lap() const { return rival_lap_; }
  /// Empty, too, while the cursor is in no complete lap.
  [[nodiscard]] const std::optional<LapMatch>& match() const { return match_; }
  /// The complete lap under the cursor.
  [[nodiscard]] const std::optional<Lap>& lap() const { return lap_; }

  [[nodiscard]] Duration cursor() const { return cursor_; }
  [[nodiscard]] TimeRange whole() const { return whole_; }
  [[nodiscard]] TimeRange shown() const { return shown_.value_or(whole_); }
  [[nodiscard]] TimeRange selection() const { return selection_; }
  [[nodiscard]] bool has_selection() const;
  /// The selection, or else what is on show.
  [[nodiscard]] TimeRange studied() const { return has_selection() ? selection_ : shown(); }
  [[nodiscard]] bool by_distance() const { return by_distance_; }
  /// It points into the telemetry, and so lives no longer than the look at that.
  [[nodiscard]] ChartAxis axis(const Telemetry& telemetry) const;
  /// There must be data.
  [[nodiscard]] Dashboard dashboard() const;

  /// Rises with each change of the data, the layout or the compared lap.
  [[nodiscard]] int data_version() const { return data_version_; }
  /// Rises with those, and with each change of the view but the cursor's.
  [[nodiscard]] int version() const { return data_version_ + view_version_; }

 private:
  [[nodiscard]] DataSetup rival_setup();
  void take_news();
  void match_laps();

  Library& library_;
  std::pair<int, int> layout_versions_;
  std::optional<TimeRange> footage_;
  std::shared_ptr<OpenOuting> outing_;
  std::shared_ptr<const OutingData> data_;
  std::shared_ptr<OpenOuting>
      other_outing_;                        ///< Null while the compared lap is one of this outing.
  std::unique_ptr<OutingData> other_data_;  ///< Its own, as it is timed at this outing's lines.
  std::pair<int, int> seen_versions_;
  Time looked_at_;
  Gates gates_;

  std::optional<Rival> rival_;
  std::optional<Lap> rival_lap_;
  std::optional<Lap> lap_;
  std::optional<LapMatch> match_;

  Duration cursor_{};
  TimeRange whole_{0s, 1s};
  std::optional<TimeRange> shown_;  ///< Empty for the whole, however that grows.
  TimeRange selection_;
  bool by_distance_ = false;
  int data_version_ = 0;
  int view_version_ = 0;
};

}  // namespace pitlink::pit
