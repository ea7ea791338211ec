// Turns readings into samples of channels. Not thread-safe.
#pragma once

#include "common/telemetry/channels/gps_epochs.h"

namespace pitlink {

class Decoder {
 public:
  using Sink = SampleSink;

  /// Returns the fix, when the reading brings a new one.
  std::optional<Fix> decode(const Catalogue& catalogue, const Reading& reading, const Sink& sink);

 private:
  GpsEpochs gps_;
};

}  // namespace pitlink
