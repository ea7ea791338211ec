// Gives the sentences of a file their times: those that Pitlink wrote beside them, or else the
// receiver's own. Not thread-safe.
#pragma once

#include <deque>

#include "common/sensors/log_account.h"
#include "common/sensors/nmea.h"

namespace pitlink {

class SentenceTimer {
 public:
  /// `head`, the start of the file, shows the order of its sentences.
  SentenceTimer(std::string_view head, LogAccount& account);

  void add(std::string sentence);
  /// What follows came at this time of another clock in the same file.
  void go_on_from(Duration at);
  /// False when there is none yet.
  [[nodiscard]] bool take(Reading& reading);

 private:
  void follow_clock(const GpsReport& report);

  LogAccount& account_;
  bool course_leads_;
  bool has_stamps_ = false;
  Duration at_{};
  std::optional<Duration> time_of_day_;  ///< At `at_`.
  bool follows_frame_ = false;
  std::string early_course_;  ///< A VTG that waits for the time of its fix.
  std::deque<std::string> timed_;
};

}  // namespace pitlink
