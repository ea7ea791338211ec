// The readings that go over a thin link: the newest of each wanted frame, and the position. Not
// thread-safe.
#pragma once

#include "proto/link_messages.h"

namespace pitlink {

class ThinReadings {
 public:
  void want(const std::vector<WantedFrame>& wanted);
  void add(const Reading& reading);
  /// Each reading stays in for a little over one turn, since only the last message of a turn is
  /// sent.
  [[nodiscard]] Bytes pack(Time now);

 private:
  struct Slot {
    WantedFrame wanted;
    Reading newest;
    bool seen_exactly = false;
    bool is_new = false;
    Time due_until;
  };

  std::vector<Slot> frames_;
  Slot position_;
};

}  // namespace pitlink
