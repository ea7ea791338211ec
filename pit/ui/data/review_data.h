// An outing's data in review, read on a thread of its own, with the choice of laps.
#pragma once

#include <QWidget>
#include <atomic>
#include <thread>

#include "common/sys/guarded.h"
#include "pit/ui/data/data_panel.h"

class QComboBox;

namespace pitlink::pit {

class ReviewData : public QWidget {
 public:
  struct Comparison {
    int lap = 0;
    std::optional<Duration> at;  ///< Where that lap was at the same place.
  };

  /// `on_lap` is told of each lap that the engineer jumps to.
  ReviewData(LayoutStore& layouts, std::function<void(const Lap&)> on_lap);

  /// Shows itself if the outing has any readings.
  void open(const fs::path& folder);
  /// Returns the lap that is compared, if one is.
  std::optional<Comparison> show_moment(Duration at);
  void jump(Duration from, bool forward);
  void compare_next();
  void choose_signals() { panel_->choose_signals(); }
  [[nodiscard]] DataSetup setup() const { return layouts_.setup(); }

 private:
  void load();
  void follow_layout();
  void list_laps();
  [[nodiscard]] const std::vector<Lap>& laps() const { return telemetry_.course().laps(); }

  LayoutStore& layouts_;
  std::function<void(const Lap&)> on_lap_;
  QComboBox* lap_;
  QComboBox* compared_;
  DataPanel* panel_;

  fs::path folder_;
  std::int64_t log_bytes_ = 0;
  bool outdated_ = false;  ///< The logs have grown since the last reading of them began.
  bool loading_ = false;
  int loaded_version_ = -1;
  Telemetry telemetry_;
  Guarded<std::optional<Telemetry>> loaded_;
  Guarded<std::string> note_;
  std::jthread loader_;
};

}  // namespace pitlink::pit
