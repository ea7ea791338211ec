// Where the car was at one moment.
#pragma once

#include "common/sensors/nmea.h"

namespace pitlink {

struct Fix {
  Duration at{};        ///< On the video's clock.
  Duration gps_time{};  ///< On the receiver's, which no serial line has delayed.
  Position position;
};

}  // namespace pitlink
