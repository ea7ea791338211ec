// Joins pieces of speech into the calls that an outing's events list. Not thread-safe.
#pragma once

#include <optional>
#include <utility>

#include "common/outing/event.h"

namespace pitlink {

class CallLog {
 public:
  explicit CallLog(Event::Kind kind) : kind_(kind) {}

  void add(Duration at, Duration length) {
    if (!call_) call_ = Event{kind_, at};
    call_->length = at + length - call_->at;
  }

  /// The call, once it has been over for a while.
  [[nodiscard]] std::optional<Event> take_finished(Duration now) {
    constexpr Duration kPause = 700ms;
    if (!call_ || now - kPause < call_->at + call_->length) return std::nullopt;
    return std::exchange(call_, std::nullopt);
  }

 private:
  Event::Kind kind_;
  std::optional<Event> call_;
};

}  // namespace pitlink
