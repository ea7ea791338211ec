// The pit without a face. It owns the settings, Start, Speak, the choice of car, replay, the alarms
// and the open outings. The window, the page and --headless send it commands, and draw the
// snapshots that it publishes. Only `choose_car`, `replay` and `remove` wait for the disk. Any
// thread.
#pragma once

#include "common/sys/task_thread.h"
#include "common/telemetry/channels/lap_table.h"
#include "pit/control/controller_state.h"
#include "pit/control/followed_cars.h"
#include "pit/control/layout_sync.h"
#include "pit/control/open_library.h"
#include "pit/control/pairing.h"
#include "pit/control/replay.h"
#include "pit/outings/analysis/outing_rows.h"

namespace pitlink::pit {

class Controller {
 public:
  /// All are optional. They are called on other threads, and must neither block nor call back.
  struct Outputs {
    std::function<void(const LivePicture&, bool chosen_car)> show;
    std::function<void(const Picture&)> show_replay;
    Speaker::Fill mix_into_speaker;
  };
  using SettingsChange = std::function<void(Settings&)>;

  /// Follows the cars that the options name, or else those of the last run.
  Controller(const Options& options, Outputs outputs, Clock clock = now);

  /// A car that was asked for at the start, and for which there is no key.
  [[nodiscard]] std::optional<Address> unpaired_car() const;
  void choose_car(const ChosenCar& car);
  /// A call that is under way ends, so that nothing meant for one driver reaches the other.
  void exchange_cars();
  void take_over();

  /// Where single pictures are taken, this takes one.
  void start();
  void stop();
  /// Start or Stop, whichever the button now says.
  void press_start();
  /// Throws, and changes nothing, when the result would be refused.
  void change_settings(const SettingsChange& change);
  void send(const Command& command);

  void set_sound(const PitSound& sound);
  /// Speak, with this machine's microphone.
  void speak_here(bool held) { speak_.hold(held, clock_()); }
  /// Speak, from a page, for as long as its sound keeps coming. False when it is not this talker's
  /// turn.
  [[nodiscard]] bool speak_from_afar(const Talker& talker, Sound sound) {
    return speak_.speak_from_afar(talker, sound, clock_());
  }
  void stop_speaking(const Talker& talker) { speak_.stop_speaking(talker, clock_()); }
  void say_again();
  void check_radio();

  /// Returns what to tell the engineer.
  std::string mark();
  void hush();
  /// Copies an outing from the car; the current one up to this moment.
  void fetch(const OutingCopy& outing);
  /// Throws for an outing that is under way, and when a file cannot go.
  void remove(const OutingRow& outing, End end);

  /// Returns to live by itself at the end. Throws when there is nothing to replay.
  void replay();
  void return_to_live();

  /// Null for none.
  void share_with(std::shared_ptr<MediaSink> page) { cars_.audience().share_with(std::move(page)); }

  void remember_window(WindowPreferences window);
  [[nodiscard]] WindowPreferences window_preferences() const;

  /// With every command so far. What it says of the cars is at most 50 ms old.
  [[nodiscard]] ControllerState state() const;
  /// Of the replay while one runs, and else live.
  [[nodiscard]] Dashboard dashboard();
  /// A map for each of the chosen car's links, if it has several.
  [[nodiscard]] std::vector<CoverageMap> coverage() const;
  /// Keeps a page's channels coming. A history, if there is one, is to be decoded and handed back.
  [[nodiscard]] std::shared_ptr<RecentHistory> ask_for(const std::vector<Tile>& tiles,
                                                       WatchedChannels::Asker asker) const;
  /// Live, with one page's own tiles.
  [[nodiscard]] Dashboard dashboard_of(const std::vector<Tile>& tiles,
                                       RecentHistory* decoded = nullptr) const;
  [[nodiscard]] Traffic traffic() const;
  [[nodiscard]] LapTable lap_table() const;
  [[nodiscard]] SensorFigures sensor_figures() const;

  [[nodiscard]] Library& library() { return library_; }
  [[nodiscard]] Options options() const { return options_.get(); }

 private:
  /// What `look` finds in the chosen car's sensors, or nothing while there is no car.
  template <typename Look>
  std::invoke_result_t<Look, LiveSensors&> from_sensors(const Look& look) const {
    const std::scoped_lock lock(mutex_);
    if (auto* pit = cars_.chosen()) return pit->sensors().with(look);
    return {};
  }
  void follow(const Address& car, bool as_second);
  void follow_first_cars(const Options& options);
  void tend();
  void tend_layouts(const std::stop_token& stop);
  // These need the lock.
  void end_replay();
  void apply();
  void publish();
  void save();
  void save_cars();

  Outputs outputs_;
  Clock clock_;
  Guarded<Options> options_;
  Library library_;
  SpeakControl speak_;
  Guarded<std::shared_ptr<const ControllerState>> published_;

  mutable std::mutex mutex_;                           ///< For the rest.
  std::shared_ptr<PreferencesFile> preferences_file_;  ///< Once it has been read, for the saver.
  /// What the next run starts with. The command line of a script stays out of it.
  Preferences saved_;
  bool remembers_;
  Settings settings_;
  PitSound sound_;
  std::optional<Address> unpaired_;
  FollowedCars cars_;
  std::shared_ptr<Replay> replay_;
  int replays_ended_ = 0;
  TaskThread closer_{"replay closer"};
  std::jthread tender_;
  std::jthread pinner_;
  std::jthread layout_tender_;
};

}  // namespace pitlink::pit
