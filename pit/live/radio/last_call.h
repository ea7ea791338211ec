// Keeps the driver's last words, for hearing them again. Not thread-safe.
#pragma once

#include <deque>

#include "common/audio/speech_detector.h"

namespace pitlink::pit {

class LastCall {
 public:
  /// Takes all that arrives from the driver, speech or not.
  void add(Sound sound, Time captured);

  /// Empty until the driver has said something.
  [[nodiscard]] std::vector<float> sound() const { return {call_.begin(), call_.end()}; }
  [[nodiscard]] bool empty() const { return call_.empty(); }

 private:
  SpeechDetector detector_;
  std::deque<float> pause_;  ///< Since the last speech.
  std::deque<float> call_;
  std::deque<float> candidate_;
  Duration speech_in_candidate_{};
  Time speech_at_;
};

}  // namespace pitlink::pit
