// Gathers a receiver's sentences into epochs. It says the same in several of them: all get the time
// of the first, and count once. Not thread-safe.
#pragma once

#include <functional>

#include "common/sensors/nmea.h"
#include "common/telemetry/channels/catalogue.h"
#include "common/telemetry/timing/fix.h"

namespace pitlink {

using SampleSink = std::function<void(Duration at, const Signal&, Value)>;

class GpsEpochs {
 public:
  /// Returns the fix, when the sentence brings a new one.
  std::optional<Fix> add(const Reading& reading, const SampleSink& sink);

 private:
  /// A VTG, which has no time, and so may belong to the epoch before it or the one after.
  struct LooseCourse {
    GpsReport report;
    Duration at{};
    std::optional<Duration> pause_before;
  };
  struct TrustedFix {
    Duration at{};
    Duration time_of_day{};
    Duration gps_time{};
  };

  [[nodiscard]] bool is_new_epoch(const GpsReport& report) const;
  bool give(GpsChannel channel, std::optional<double> value, const SampleSink& sink);
  void give_course(const GpsReport& report, const SampleSink& sink);
  [[nodiscard]] Duration gps_time();

  std::optional<Duration> time_of_day_;
  Duration epoch_at_{};
  unsigned given_ = 0;
  std::optional<Duration> heard_at_;
  std::optional<LooseCourse> course_;
  bool course_leads_ = false;
  bool course_is_in_fix_ = false;
  std::optional<TrustedFix> trusted_;
  bool doubted_ = false;
};

}  // namespace pitlink
