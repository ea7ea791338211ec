// Takes the car's readings on a thread of its own: logs each once and in order, keeps the newest
// values, and raises the alarms. Any thread.
#pragma once

#include "common/audio/beep.h"
#include "common/sys/bounded_queue.h"
#include "common/sys/worker.h"
#include "pit/data/alarms.h"
#include "pit/data/dashboard.h"
#include "pit/data/watched_channels.h"
#include "pit/feeds/feeds.h"
#include "pit/store/live_recording.h"
#include "proto/link_messages.h"
#include "proto/sensor_receiver.h"

namespace pitlink::pit {

struct SensorState {
  std::int64_t frames = 0;  ///< In the log.
  std::int64_t sentences = 0;
  int gaps = 0;
  std::optional<Duration> newest_at;  ///< In the outing's time.
  Duration log_behind{};
  /// Each channel that has been past a limit in the last seconds, with its worst value in words.
  std::map<std::string, std::string> alarms;
  std::vector<std::string> worst_first;       ///< Their channels.
  bool sounding = false;                      ///< One of them has not been hushed.
  std::vector<PastAlarm> past_alarms;         ///< The latest, oldest first.
  std::optional<Duration> kept_from;          ///< Earlier values are only in the recording.
  std::map<std::string, std::string> labels;  ///< Of the channels that the layout gives one.
};

class LiveSensors {
 public:
  LiveSensors(Channel& channel, LiveRecording& recording, Feeds& feeds, DataSetup setup);

  void configure(DataSetup setup);
  void receive(Id id, Bytes message) {
    const auto bytes = message.size();
    messages_.push({id, std::move(message)}, bytes);
  }
  /// For a car that knows nothing of us. What follows may be of the same outing, or of another.
  void start_session() { messages_.push({Id::kGreeting, {}}); }
  void note_link(LinkQuality quality, Time since = now());

  /// The alarms that are on stay quiet until they have ended.
  void hush();
  /// For the speaker's thread.
  void mix_into(Block& block);

  [[nodiscard]] SensorState state() const;
  [[nodiscard]] Dashboard dashboard() const;
  /// With one page's own tiles.
  [[nodiscard]] Dashboard dashboard_of(const std::vector<Tile>& tiles) const;
  /// Keeps a page's channels coming. The caller decodes the history, if there is one, while it
  /// holds no lock, and then hands it to `take_up`.
  [[nodiscard]] std::shared_ptr<RecentHistory> ask_for(const std::vector<Tile>& tiles,
                                                       WatchedChannels::Asker asker);
  void take_up(RecentHistory& history);
  /// Of the last minutes, a few metres apart.
  [[nodiscard]] std::vector<Course::Place> recent_places() const;
  /// As it was at this time of the outing.
  [[nodiscard]] Dashboard dashboard_at(Duration at) const;
  /// The newest value of each of the layout's channels, or with none there, of all.
  [[nodiscard]] std::map<std::string, double> values() const;
  /// For a short look: the car's readings wait meanwhile.
  void with_telemetry(const std::function<void(const Telemetry&)>& use) const {
    known_.with([&](const Known& known) { use(known.telemetry); });
  }

 private:
  struct Known {
    Telemetry telemetry;
    SensorState state;
    Duration logged_to{};
    std::map<std::pair<std::string, std::uint32_t>, Reading> newest_frames;
    Alarms alarms;
    WatchedChannels watched;
  };

  void run(const std::stop_token& stop);
  void take(Id id, ByteView message);
  void confirm();
  void recall_outing();
  void learn(ByteView packed, Arrival arrival);
  void tidy();
  void ask_for_frames();
  [[nodiscard]] Dashboard present_dashboard(const std::vector<Tile>* tiles) const;
  /// With `closing`, what is under way goes into the history as far as it has come.
  void review_alarms(bool closing);

  Channel& channel_;
  LiveRecording& recording_;
  Feeds& feeds_;
  // The car's window bounds the log's chunks far below this.
  BoundedQueue<std::pair<Id, Bytes>> messages_{32768, 16 << 20};
  Guarded<Known> known_;
  std::atomic<bool> sounding_ = false;
  OneShot beep_;
  Time beeped_at_;

  SensorReceiver receiver_;
  bool owes_receipt_ = false;
  Bytes receipt_;
  std::int64_t receipt_due_ = 0;
  bool recalled_ = false;
  std::map<std::string, std::string> logged_alarms_;
  std::vector<WantedFrame> wanted_frames_;  ///< That the car has been told of.
  Time wanted_at_;
  Time tidied_at_;
  std::jthread thread_;
};

}  // namespace pitlink::pit
