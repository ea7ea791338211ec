// Turns the stamps of a log into times that only run forwards. For one thread.
//
// A stamp that jumps is judged by the next two. If they go on from where the log was, it is a
// stray, and its reading is put between its neighbours. If they go on from the new stamp, the log
// has paused or its clock was set: a pause is kept, and after a clock that was set, or where two
// logs were joined, time goes on from where it was. The account hears of each.
#pragma once

#include <deque>

#include "common/sensors/log_format.h"

namespace pitlink {

class TimeAxis {
 public:
  TimeAxis(LogFormat& format, LogAccount& account, LogSource source);

  /// Null at the end. It lives until the next call.
  [[nodiscard]] const Reading* next();
  /// The stamp that became time 0.
  [[nodiscard]] Duration first_stamp() const { return first_stamp_; }

 private:
  struct Entry {
    Reading reading;
    std::int64_t line = 0;
  };

  /// The next two that differ from `stamp`, or the same one twice. Empty at the end.
  [[nodiscard]] std::optional<std::pair<Duration, Duration>> stamps_after(Duration stamp);
  /// Empty unless it is a stray.
  [[nodiscard]] std::optional<Duration> better_stamp(Duration stamp);
  [[nodiscard]] Duration place(Duration stamp);

  LogFormat& format_;
  LogAccount& account_;
  bool bare_;
  Entry present_;
  std::deque<Entry> ahead_;
  bool ended_ = false;
  /// A fix's sentences share a stamp, and so its replacement.
  std::optional<std::pair<Duration, Duration>> replaced_;
  std::int64_t count_ = 0;
  Duration first_stamp_{};
  Duration last_stamp_{};
  Duration last_at_{};
};

}  // namespace pitlink
