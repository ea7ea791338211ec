// Decides which of a feed's video streams one viewer gets. Not thread-safe.
//
// A viewer can only start at a key frame, and the car must never be asked for one. So a viewer who
// joins, or has lost a picture, starts on the pit's own encode, which can make a key frame at once.
// If the browser takes the car's H.264, it moves over at the car's next key frame, and the pit's
// encoder rests again.
#pragma once

#include <optional>

#include "pit/share/rtc/media_frame.h"

namespace pitlink::pit {

class StreamChoice {
 public:
  StreamChoice(Encoding own, bool takes_cars_h264) : own_(own), takes_cars_h264_(takes_cars_h264) {}

  /// Whether this frame goes to the viewer.
  [[nodiscard]] bool takes(const MediaFrame& frame) {
    if (frame.payloads.empty()) {
      if (present_ == frame.encoding) break_off();
      return false;
    }
    const bool cars = frame.encoding == Encoding::kCarsH264;
    if (frame.key && (cars ? takes_cars_h264_ : frame.encoding == own_ && needs_key_)) {
      present_ = frame.encoding;
      needs_key_ = false;
    }
    return present_ == frame.encoding;
  }

  /// The browser says that it cannot decode.
  void note_complaint() { needs_key_ = true; }
  /// Frames were left out, so that those that follow are of no use.
  void break_off() {
    present_.reset();
    needs_key_ = true;
  }

  /// True when it is time to ask the pit's encoder. Key frames cost all of that stream's viewers,
  /// so one who keeps needing them waits longer each time.
  [[nodiscard]] bool asks_for_key(Time now) {
    if (!needs_key_ || now < asked_at_ + patience_) return false;
    const bool again = now - asked_at_ < 2 * kLongestPatience;
    patience_ = again ? std::min(2 * patience_, kLongestPatience) : kFirstPatience;
    asked_at_ = now;
    return true;
  }

  [[nodiscard]] bool uses_own_encode() const { return needs_key_ || present_ == own_; }
  [[nodiscard]] bool passes_through() const { return present_ == Encoding::kCarsH264; }
  [[nodiscard]] Encoding own() const { return own_; }

 private:
  static constexpr Duration kFirstPatience = 250ms;
  static constexpr Duration kLongestPatience = 2s;

  Encoding own_;
  bool takes_cars_h264_;
  std::optional<Encoding> present_;
  bool needs_key_ = true;
  Time asked_at_{-1h};
  Duration patience_ = kFirstPatience;
};

}  // namespace pitlink::pit
