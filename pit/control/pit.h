// The pit at work with one car, without any widgets: the window and --headless both drive this.
// Any thread.
#pragma once

#include "pit/control/options.h"
#include "pit/control/pit_state.h"
#include "pit/control/recording_and_feeds.h"
#include "pit/live/sensors/link_coverage.h"
#include "pit/live/sensors/sensor_thread.h"
#include "pit/live/store/copier.h"
#include "pit/live/store/layout_exchange.h"
#include "pit/live/store/live_recording.h"

namespace pitlink::pit {

class Pit : private CarLine::Listener {
 public:
  struct Outputs {
    std::function<void(const LivePicture&)> show;  ///< On the decoder's thread. Must not block.
    Speaker::Fill mix_into_speaker;
    Audience* audience = nullptr;  ///< Optional, as are the others.
  };

  Pit(const Options& options, const Address& car, const std::optional<Key>& key,
      const Settings& settings, DataSetup data, Outputs outputs);
  ~Pit() override;

  /// The car gets them now, and again whenever it restarts.
  void set(const Settings& settings);
  /// `version` is the layout's.
  void set_layout(int version, DataSetup setup, LayoutOffer offer);
  /// Of the last that was set, or 0 if that was for another car.
  [[nodiscard]] int layout_version() const;
  /// The car's own, where the pit had none to insist on. Null until it has come.
  [[nodiscard]] std::shared_ptr<const StoredLayout> cars_layout() const;
  [[nodiscard]] EngineerRadio& radio() { return radio_; }
  [[nodiscard]] SensorThread& sensors() { return sensors_; }

  /// Marks this moment at both ends. Returns its time in the outing, if there is an outing.
  std::optional<Duration> mark();
  /// Has the car close its open segment, so that the copy can be whole.
  void close_segment();
  void fetch(int outing) { copier_.schedule().fetch(outing); }
  [[nodiscard]] CopySchedule& copy_schedule() { return copier_.schedule(); }
  void send(const Command& command) { channel_.send(Id::kCommand, as_bytes(to_message(command))); }
  /// From the next key frame on. Null for none.
  void play_to(Audience* audience);
  void take_over() { line_.take_over(); }

  [[nodiscard]] PitState state() const;
  /// None with only one link, which the ordinary map shows.
  [[nodiscard]] std::vector<CoverageMap> coverage();
  /// Empty until the car has answered.
  [[nodiscard]] std::string car_name() const {
    return known_.with([](const Known& known) { return known.car_name; });
  }
  /// Of the present outing; empty while there is none.
  [[nodiscard]] std::optional<std::uint64_t> outing_id() const {
    return known_.with([](const Known& known) { return known.outing_id; });
  }
  [[nodiscard]] fs::path folder() const { return recording_.folder(); }

 private:
  /// Of the present outing.
  struct Dating {
    OutingDate date;
    std::optional<Time> offered_at;
    std::optional<std::int64_t> offered;  ///< On whose word.
    bool has_learnt = false;
  };
  struct Known {
    Settings asked;
    bool in_session = false;
    std::string car_name;
    std::string layout_car;
    int layout_version = 0;
    std::optional<std::uint64_t> outing_id;
    Dating dating;
    std::optional<Applied> applied;
    std::optional<Status> status;
    bool has_sensor_log = false;
    int sensor_gaps = 0;
    std::optional<Time> readings_missed_at;  ///< Until the copy has them.
    std::vector<Warning> warnings;
    std::vector<CameraControls> cameras;
  };

  void on_new_session(const Greeting& car) override;
  void on_link(bool up) override;
  void on_links(const std::vector<LinkReport>& links) override;
  void on_outage(bool over, Time at) override;
  void on_late(Time from, Duration length) override;
  void on_message(Id id, Bytes message) override;
  void on_applied(Applied applied);
  void on_status(Status status);
  void on_sensor_log(Id id, Bytes message);
  void record_layout();
  void exchange_dates();
  void tell_copier_what_came_live();
  [[nodiscard]] std::optional<FeedOuting> outing_to_feed() const;
  void on_outing(const OutingNotice& outing);
  void on_picture(bool inset, const Picture& picture, const CodedPicture& coded);
  void on_voice(ByteView message, Time at, Sound sound);

  // Each part is declared after those that it feeds, so that it stops before them.
  Outputs outputs_;
  bool watches_;  ///< False when it only fetches, and so misses nothing.
  std::atomic<Audience*> audience_ = outputs_.audience;
  std::atomic<bool> audience_needs_key_ = false;
  Guarded<Known> known_;
  Guarded<LinkCoverage> coverage_;
  std::string status_text_;  ///< The last, to which changes apply. For the network thread.
  CarLine line_;
  Channel& channel_ = line_.channel();
  Guarded<LayoutExchange> layouts_{LayoutExchange(channel_)};
  LiveRecording recording_;
  Copier copier_;
  Feeds feeds_;
  RecordingAndFeeds sensor_outlet_{recording_, feeds_};
  SensorThread sensors_;
  Viewer viewer_;
  Viewer inset_viewer_;
  EngineerRadio radio_;
};

}  // namespace pitlink::pit
