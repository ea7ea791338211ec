// The pit without a face. It owns the settings, Start, Speak, the choice of car, replay and the
// alarms; the window, the page and --headless send it commands and draw its state. Any thread.
#pragma once

#include "common/telemetry/channels/lap_table.h"
#include "pit/control/controller_state.h"
#include "pit/control/followed_cars.h"
#include "pit/control/layout_store.h"
#include "pit/control/layout_sync.h"
#include "pit/control/pairing.h"
#include "pit/control/replay.h"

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
  Controller(Options options, Outputs outputs);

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
  void speak_here(bool held);
  /// Speak, from a page, for as long as its sound keeps coming. False when it is not this talker's
  /// turn.
  [[nodiscard]] bool speak_from_afar(const Talker& talker, Sound sound);
  void stop_speaking(const Talker& talker);
  void say_again();
  void check_radio();

  /// Returns what to tell the engineer.
  std::string mark();
  void hush();
  /// Copies an outing from the car; the current one up to this moment.
  void fetch(const OutingCopy& outing);

  /// Returns to live by itself at the end. Throws when there is nothing to replay.
  void replay();
  void return_to_live();

  /// Null for none.
  void share_with(std::shared_ptr<MediaSink> page) { cars_.audience().share_with(std::move(page)); }

  void remember_window(WindowPreferences window);
  [[nodiscard]] WindowPreferences window_preferences() const;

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
  [[nodiscard]] LayoutStore& layouts() { return layouts_; }
  [[nodiscard]] Options options() const;

 private:
  /// What `look` finds in the chosen car's sensors, or nothing while there is no car.
  template <typename Look>
  std::invoke_result_t<Look, LiveSensors&> from_sensors(const Look& look) const {
    const std::scoped_lock lock(mutex_);
    if (auto* pit = cars_.chosen()) return pit->sensors().with(look);
    return {};
  }
  void follow(const Address& car, bool as_second);
  void follow_first_cars();
  void tend();
  void settle_speak();
  void apply();
  void save();
  void save_cars();

  Outputs outputs_;
  mutable std::mutex mutex_;
  Options options_;
  PreferencesFile preferences_file_{usual_preferences_file()};
  /// What the next run starts with. The command line of a script stays out of it.
  Preferences saved_;
  Settings settings_;
  PitSound sound_;
  bool speak_held_here_;
  SpeakFloor floor_;
  std::optional<Talker> talker_;  ///< That the radio has been told of.
  std::optional<Address> unpaired_;
  LayoutStore layouts_;
  LayoutSync layout_sync_;
  FollowedCars cars_;
  std::optional<Replay> replay_;
  std::jthread tender_;
};

}  // namespace pitlink::pit
