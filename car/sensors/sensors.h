// The car's CAN buses and GPS: each source has a thread, and what they read goes to the recording
// and to the pit. Any thread.
#pragma once

#include <deque>

#include "car/sensors/sensor_source.h"
#include "car/store/outing_clock.h"
#include "car/store/recording.h"
#include "common/net/channel.h"
#include "proto/sensor_sender.h"

namespace pitlink::car {

class Sensors {
 public:
  /// `origin` is the outing's time 0. `recording` may be null.
  Sensors(const Config& config, Time origin, Channel& channel, Recording* recording,
          OutingClock& clock);

  /// For a thin link.
  void want(const std::vector<WantedFrame>& frames);
  void confirm(ByteView receipt);
  /// Fills in this part of the status.
  void report(Status& status) const;

 private:
  struct Flow {
    SensorSender sender;
    Duration frame_at = -1us;
    Duration sentence_at = -1us;
    bool dated = false;
  };
  using Read = std::function<void(const SensorOutlet&, const std::stop_token&)>;

  void start(bool gps, Read read);
  void add(Reading reading);
  void date_outing(Flow& flow, const Reading& reading);
  void send(const std::stop_token& stop);

  Time origin_;
  Channel& channel_;
  Recording* recording_;
  OutingClock& clock_;
  bool replays_;  ///< A log in place of a receiver.
  IdFilter filter_;
  Guarded<Flow> flow_;
  std::deque<HealthLight> can_health_;
  HealthLight gps_health_{"GPS"};
  std::atomic<std::int64_t> can_skipped_ = 0;
  std::atomic<std::int64_t> gps_skipped_ = 0;
  std::once_flag first_reading_;
  std::jthread sender_;
  std::vector<std::jthread> sources_;
};

}  // namespace pitlink::car
