// Lays sound that comes in pieces onto an unbroken timeline. Not thread-safe.
#pragma once

#include <deque>

#include "common/audio/sound.h"

namespace pitlink {

class Soundtrack {
 public:
  /// Gaps become silence. A sound card's drift is taken up one sample at a time.
  void add(Duration at, Sound sound);

  /// Takes the next `out.size()` samples, with silence where there were none.
  void take(std::span<float> out);

  /// Moves the reading position on to `at`.
  void skip_to(Duration at);

 private:
  std::int64_t position_ = 0;  ///< Of the first sample that waits.
  std::deque<std::int16_t> waiting_;
};

}  // namespace pitlink
