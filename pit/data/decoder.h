// Turns readings into samples of channels. Not thread-safe.
#pragma once

#include <functional>

#include "common/sensors/nmea.h"
#include "pit/data/catalogue.h"

namespace pitlink::pit {

struct Fix {
  Duration at{};        ///< On the video's clock.
  Duration gps_time{};  ///< On the receiver's, which no serial line has delayed.
  Position position;
};

class Decoder {
 public:
  using Sink = std::function<void(Duration at, const Signal&, Value)>;

  /// Returns the fix, when the reading brings a new one.
  std::optional<Fix> decode(const Catalogue& catalogue, const Reading& reading, const Sink& sink);

 private:
  GpsClock clock_;
  std::optional<Duration> first_fix_time_;
  // A receiver says the same in several sentences. All get the time of the first, and count once.
  std::optional<Duration> time_of_day_;
  Duration epoch_at_{};
  unsigned given_ = 0;
};

}  // namespace pitlink::pit
