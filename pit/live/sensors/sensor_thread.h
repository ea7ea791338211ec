// Runs one car's `LiveSensors` on a thread of its own, and sounds their alarms. Any thread.
#pragma once

#include <variant>

#include "common/audio/beep.h"
#include "common/sys/bounded_queue.h"
#include "common/sys/worker.h"
#include "pit/live/sensors/live_sensors.h"

namespace pitlink::pit {

class SensorThread {
 public:
  SensorThread(Channel& channel, SensorOutlet& outlet, DataSetup setup);

  // These never wait for the sensors, and so suit the threads of the network and the speaker.
  void receive(Id id, Bytes message);
  void start_session() { inbox_.push(NewSession{}); }
  void note_link(LinkQuality quality, Time since = now());
  void note_missed_readings(bool recorded);
  void mix_into(Block& block);
  [[nodiscard]] SensorState state() const { return *published_.get(); }

  void configure(DataSetup setup);
  void hush();
  /// For a short while: the car's readings wait meanwhile.
  template <typename Use>
  auto with(Use&& use) {
    return sensors_.with(std::forward<Use>(use));
  }

 private:
  struct Received {
    Id id{};
    Bytes message;
  };
  struct NewSession {};
  struct LinkChange {
    LinkQuality quality{};
    Duration at{};
  };
  struct MissedReadings {
    bool recorded = false;
  };
  using News = std::variant<NewSession, Received, LinkChange, MissedReadings>;

  void run(const std::stop_token& stop);
  void take(const News& news);
  void recall_outing();
  void recount_when_owed(const std::stop_token& stop);
  void publish(const LiveSensors& sensors);

  SensorOutlet& outlet_;
  // The car's window bounds the log's chunks far below this.
  BoundedQueue<News> inbox_{32768, 16 << 20};
  Guarded<LiveSensors> sensors_;
  Guarded<std::shared_ptr<const SensorState>> published_;
  std::atomic<bool> sounding_ = false;
  OneShot beep_;
  Time beeped_at_;
  bool recalled_ = false;
  BoundedQueue<bool> recount_is_owed_{1};
  std::jthread recounter_;
  std::jthread thread_;
};

}  // namespace pitlink::pit
