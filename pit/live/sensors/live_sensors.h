// Takes the car's readings: logs each once and in order, keeps the newest values, and raises the
// alarms. It is handed the time. Not thread-safe.
#pragma once

#include "common/net/channel.h"
#include "common/telemetry/channels/alarms.h"
#include "common/telemetry/channels/dashboard.h"
#include "pit/live/sensors/recount.h"
#include "pit/live/sensors/sensor_outlet.h"
#include "pit/live/sensors/watched_channels.h"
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
  std::vector<std::string> worst_first;         ///< Their channels.
  bool sounding = false;                        ///< One of them has not been hushed.
  std::vector<PastAlarm> past_alarms;           ///< The latest, oldest first.
  std::optional<Duration> kept_from;            ///< Earlier values are only in the recording.
  std::map<std::string, std::string> labels;    ///< Of the channels that the layout gives one.
  std::map<std::string, std::string> warnings;  ///< Like `alarms`, for those that have no alarm on.
  std::map<std::string, std::string> blind;     ///< Why each limit that cannot see cannot.
};

struct SensorFigures {
  LapTimes laps;
  /// The newest value of each of the layout's channels, or with none there, of all.
  std::map<std::string, double> values;
  std::map<std::string, std::string> shortfalls;  ///< Of those that lack something.
};

class LiveSensors {
 public:
  LiveSensors(Channel& channel, SensorOutlet& outlet);

  void configure(DataSetup setup, Time now);
  /// For a car that knows nothing of us. What follows may be of the same outing, or of another.
  void start_session();
  /// A pit that was restarted goes on with the laps and the map that it had.
  void begin_with(const Telemetry& earlier) { known_.telemetry.begin_with(earlier); }
  void receive(Id id, ByteView message, Time now);
  /// Logs the chunk that is next in order. False when there is none, or the disk cannot take it.
  bool log_next(Time now);
  /// `at` is the outing's time.
  void note_link(LinkQuality quality, Duration at);
  /// Confirms what is stored, forgets what is old and ends alarms. Call often unless it is `idle`.
  void tend(Time now);
  /// The alarms that are under way go into the history as far as they have come.
  void close(Time now) { review_alarms(true, now); }
  /// The alarms that are on stay quiet until they have ended.
  void hush() {
    known_.alarms.hush();
    known_.warnings.hush();
  }

  /// The car's log began before what reaches this pit; or the recording has now got what was
  /// missed.
  void note_missed_readings(bool recorded);
  /// Another number for each recount that is owed, and 0 while none is.
  [[nodiscard]] int owed_recount() const { return known_.owes_recount ? recounts_ : 0; }
  /// The caller gives it the recorded readings, and hands it to `take_up`.
  [[nodiscard]] Recount start_recount() const {
    return {known_.telemetry.setup(), known_.lacks_start ? 0us : known_.logged_from};
  }
  /// False when it has to read on first.
  [[nodiscard]] bool take_up(Recount& recount);

  /// Keeps a page's channels coming. The caller decodes the history, if there is one, and then
  /// hands it to `take_up`.
  [[nodiscard]] std::shared_ptr<RecentHistory> ask_for(const std::vector<Tile>& tiles,
                                                       WatchedChannels::Asker asker, Time now);
  void take_up(RecentHistory& history, Time now);

  [[nodiscard]] bool idle() const;
  [[nodiscard]] SensorState state() const;
  [[nodiscard]] const Telemetry& telemetry() const { return known_.telemetry; }
  [[nodiscard]] Dashboard dashboard(const std::vector<Tile>& tiles, Time now) const;
  /// Of the last minutes, a few metres apart.
  [[nodiscard]] std::vector<Course::Place> recent_places() const;
  [[nodiscard]] SensorFigures figures(Time now) const;

 private:
  /// Of one session.
  struct Known {
    Telemetry telemetry;
    SensorState state;
    Duration logged_from = Duration::max();
    Duration logged_to{};
    std::map<std::pair<std::string, std::uint32_t>, Reading> newest_frames;
    Alarms alarms;
    WatchedChannels watched;
    Alarms warnings{Level::kWarning};
    std::optional<Time> link_up_since;
    bool owes_recount = false;
    bool lacks_start = false;
  };

  void confirm();
  void restart_sums();
  void take(const Breach& breach, Arrival arrival, std::optional<Duration> present);
  void watch_limits(std::optional<Duration> present, Time now);
  void learn(ByteView packed, Arrival arrival, Time now);
  void tidy();
  void ask_for_frames(Time now);
  void review_alarms(bool closing, Time now);

  Channel& channel_;
  SensorOutlet& outlet_;
  Known known_;
  SensorReceiver receiver_;
  int recounts_ = 0;
  bool owes_receipt_ = false;
  Bytes receipt_;
  std::int64_t receipt_due_ = 0;
  std::map<std::string, std::string> logged_alarms_;
  std::vector<WantedFrame> wanted_frames_;  ///< That the car has been told of.
  Time wanted_at_;
};

}  // namespace pitlink::pit
