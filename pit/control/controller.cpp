#include "pit/control/controller.h"

#include "common/sys/error.h"
#include "common/words/clock_text.h"
#include "pit/live/store/migrate_folders.h"
#include "proto/note_change.h"

namespace pitlink::pit {
namespace {

constexpr Duration kTendInterval = 50ms;

Preferences first_preferences(const Options& options, PreferencesFile& file) {
  if (!options.is_attended()) return {};
  auto preferences = file.read();
  if (options.job == Options::Job::kHeadless) return preferences;
  // The window's fields show the command line's values, and the window remembers its fields.
  preferences.settings = options.laid_over(preferences.settings);
  auto& sound = preferences.sound;
  sound.volume_percent = options.volume_percent.value_or(sound.volume_percent);
  sound.duplex = sound.duplex || options.duplex;
  return preferences;
}

Settings first_settings(const Options& options, Settings settings) {
  settings.running = options.start || options.job == Options::Job::kHeadless;
  return options.laid_over(settings);
}

/// A pit box must start, even if a DBC file that it only remembers has gone. Its page says so.
bool must_have_its_channels(const Options& options) {
  const bool named = !options.layout_file.empty() || options.data != Layout{};
  return options.job == Options::Job::kHeadless && (named || !options.is_attended());
}

}  // namespace

Controller::Controller(Options options, Outputs outputs)
    : outputs_(std::move(outputs)),
      options_(std::move(options)),
      saved_(first_preferences(options_, preferences_file_)),
      settings_(first_settings(options_, saved_.settings)),
      sound_{.devices = options_.laid_over(saved_.sound.devices),
             .volume_percent = options_.volume_percent.value_or(saved_.sound.volume_percent),
             .duplex = options_.duplex || saved_.sound.duplex},
      speak_held_here_(options_.speak),
      layouts_(options_),
      cars_(options_, settings_, {outputs_.show, outputs_.mix_into_speaker}) {
  if (must_have_its_channels(options_))
    layouts_.setup().catalogue->require(options_.data.channels());
  migrate_car_folders(options_.record);
  if (options_.job != Options::Job::kReview) follow_first_cars();
  settle_speak();
  apply();
  if (options_.job != Options::Job::kHeadless) save_cars();
  tender_ = start_worker("controller", [this](const std::stop_token& stop) {
    while (sleep_for(kTendInterval, stop)) tend();
  });
}

void Controller::follow_first_cars() {
  auto car = options_.car ? options_.car : saved_.car;
  const Address local{"127.0.0.1"};
  if (!car && options_.job == Options::Job::kHeadless &&
      (options_.insecure || find_key(options_, local)))
    car = local;
  const bool named = options_.car || options_.second_car;
  const auto second_car = named ? options_.second_car : saved_.second_car;
  if (!car) return;
  follow(*car, false);
  if (cars_.chosen() == nullptr) {
    unpaired_ = car;
  } else if (second_car) {
    follow(*second_car, true);
    if (cars_.other() == nullptr) unpaired_ = second_car;
  }
}

void Controller::follow(const Address& car, bool as_second) {
  replay_.reset();
  if (as_second) {
    cars_.follow_second(options_, car, layouts_.setup());
  } else {
    cars_.follow(options_, car, layouts_.setup());
  }
  options_.line.take_over = false;
}

void Controller::tend() {
  layouts_.take_up_saves_of_others();
  const std::scoped_lock lock(mutex_);
  settle_speak();
  layout_sync_.tend(layouts_, cars_);
  // After a restart of the car, the replay's times are another outing's.
  if (replay_ && (replay_->over() || replay_->folder() != cars_.chosen()->folder()))
    replay_.reset();
}

// A Speak that is held here while a page speaks gets its turn as soon as that call ends.
void Controller::settle_speak() {
  const Talker here{.name = "The engineer at " + options_.line.name};
  floor_.expire(now());
  if (speak_held_here_) {
    floor_.claim(here, now());
  } else {
    floor_.release(here);
  }
  if (note_change(talker_, floor_.holder())) apply();
}

void Controller::apply() {
  cars_.set({.settings = settings_,
             .devices = sound_.devices,
             .radio = {.speaking = talker_.has_value(),
                       .duplex = sound_.duplex,
                       .volume_percent = sound_.volume_percent,
                       .from_afar = talker_ && !talker_->is_here()}});
}

// At each change, since a laptop whose battery dies never closes its window.
void Controller::save() {
  if (options_.is_attended()) preferences_file_.write(saved_);
}

void Controller::save_cars() {
  if (cars_.chosen() != nullptr) {
    saved_.car = cars_.address(true);
    saved_.second_car = cars_.address(false);
  }
  save();
}

std::optional<Address> Controller::unpaired_car() const {
  const std::scoped_lock lock(mutex_);
  return unpaired_;
}

void Controller::choose_car(const ChosenCar& car) {
  const std::scoped_lock lock(mutex_);
  replay_.reset();
  unpaired_.reset();
  floor_.cut_off();
  settle_speak();
  // A code that was just typed outranks the key file of the command line.
  if (car.paired_anew) options_.key_file.clear();
  // A new code for one of two cars is no reason to leave the other.
  if (!car.code_typed || !cars_.renew(options_, car.address, layouts_.setup()))
    follow(car.address, car.as_second);
  save_cars();
}

void Controller::exchange_cars() {
  const std::scoped_lock lock(mutex_);
  if (cars_.other() == nullptr) return;
  speak_held_here_ = false;
  floor_.cut_off();
  settle_speak();
  replay_.reset();
  cars_.exchange();
  save_cars();
}

void Controller::take_over() {
  const std::scoped_lock lock(mutex_);
  if (auto* pit = cars_.chosen()) pit->take_over();
}

void Controller::start() {
  const std::scoped_lock lock(mutex_);
  settings_.running = true;
  if (ControllerState{.settings = settings_}.takes_one_picture()) ++settings_.shot;
  apply();
}

void Controller::stop() {
  const std::scoped_lock lock(mutex_);
  settings_.running = false;
  apply();
}

void Controller::press_start() {
  if (const auto present = state(); present.settings.running && !present.takes_one_picture())
    return stop();
  start();
}

void Controller::change_settings(const SettingsChange& change) {
  const std::scoped_lock lock(mutex_);
  auto changed = settings_;
  change(changed);
  if (const auto wrong = objection(changed); !wrong.empty()) fail("{}", wrong);
  settings_ = changed;
  change(saved_.settings);
  apply();
  save();
}

void Controller::send(const Command& command) {
  const std::scoped_lock lock(mutex_);
  if (auto* pit = cars_.chosen()) pit->send(command);
}

void Controller::set_sound(const PitSound& sound) {
  const std::scoped_lock lock(mutex_);
  sound_ = sound;
  auto devices = saved_.sound.devices;
  // A file or a device that the command line named was for this run alone.
  if (sound.devices.microphone != options_.radio.microphone)
    devices.microphone = sound.devices.microphone;
  if (sound.devices.speaker != options_.radio.speaker) devices.speaker = sound.devices.speaker;
  saved_.sound = {
      .devices = devices, .volume_percent = sound.volume_percent, .duplex = sound.duplex};
  apply();
  save();
}

void Controller::speak_here(bool held) {
  const std::scoped_lock lock(mutex_);
  speak_held_here_ = held;
  settle_speak();
}

bool Controller::speak_from_afar(const Talker& talker, Sound sound) {
  const std::scoped_lock lock(mutex_);
  if (!floor_.claim(talker, now())) return false;
  settle_speak();
  if (auto* pit = cars_.chosen()) pit->radio().speak_from_afar(sound);
  return true;
}

void Controller::stop_speaking(const Talker& talker) {
  const std::scoped_lock lock(mutex_);
  floor_.release(talker);
  settle_speak();
}

void Controller::say_again() {
  const std::scoped_lock lock(mutex_);
  if (auto* pit = cars_.chosen()) pit->radio().replay_last_call();
}

void Controller::check_radio() {
  const std::scoped_lock lock(mutex_);
  if (auto* pit = cars_.chosen()) pit->radio().check();
}

std::string Controller::mark() {
  const std::scoped_lock lock(mutex_);
  const auto at = cars_.chosen() != nullptr ? cars_.chosen()->mark() : std::nullopt;
  return at ? "Marked at " + clock_text(*at) : "There is no outing to mark";
}

void Controller::hush() {
  const std::scoped_lock lock(mutex_);
  for (auto* pit : {cars_.chosen(), cars_.other()}) {
    if (pit != nullptr) pit->sensors().hush();
  }
}

void Controller::fetch(const OutingCopy& outing) {
  const std::scoped_lock lock(mutex_);
  auto* pit = cars_.chosen();
  if (pit == nullptr) return;
  pit->fetch(outing.listed.number);
  if (outing.current) pit->close_segment();
}

void Controller::replay() {
  const std::scoped_lock lock(mutex_);
  replay_.reset();
  const auto car = cars_.chosen() != nullptr ? cars_.chosen()->state() : PitState{};
  replay_.emplace(car.folder, car.pictures.camera, outputs_.show_replay);
}

void Controller::return_to_live() {
  const std::scoped_lock lock(mutex_);
  replay_.reset();
}

void Controller::remember_window(WindowPreferences window) {
  const std::scoped_lock lock(mutex_);
  saved_.window = std::move(window);
  save();
}

WindowPreferences Controller::window_preferences() const {
  const std::scoped_lock lock(mutex_);
  return saved_.window;
}

ControllerState Controller::state() const {
  const std::scoped_lock lock(mutex_);
  ControllerState state{.car = unpaired_ ? unpaired_ : saved_.car,
                        .settings = settings_,
                        .sound = sound_,
                        .talker = talker_};
  if (const auto* pit = cars_.chosen()) {
    state.chosen = pit->state();
    state.car = cars_.address(true);
  }
  if (const auto* pit = cars_.other()) state.other = pit->state();
  if (replay_) state.replay_at = replay_->position();
  return state;
}

Dashboard Controller::dashboard() {
  const std::scoped_lock lock(mutex_);
  auto* pit = cars_.chosen();
  if (pit == nullptr) return {};
  return pit->sensors().with([&](const LiveSensors& sensors) {
    if (replay_) return replay_->dashboard(sensors);
    return sensors.dashboard(sensors.telemetry().setup().layout.tiles, now());
  });
}

std::vector<CoverageMap> Controller::coverage() const {
  const std::scoped_lock lock(mutex_);
  return cars_.chosen() != nullptr ? cars_.chosen()->coverage() : std::vector<CoverageMap>();
}

std::shared_ptr<RecentHistory> Controller::ask_for(const std::vector<Tile>& tiles,
                                                   WatchedChannels::Asker asker) const {
  return from_sensors([&](LiveSensors& sensors) { return sensors.ask_for(tiles, asker, now()); });
}

Dashboard Controller::dashboard_of(const std::vector<Tile>& tiles, RecentHistory* decoded) const {
  return from_sensors([&](LiveSensors& sensors) {
    if (decoded != nullptr) sensors.take_up(*decoded, now());
    return sensors.dashboard(tiles, now());
  });
}

Traffic Controller::traffic() const {
  return from_sensors([](const LiveSensors& sensors) { return sensors.telemetry().traffic(); });
}

LapTable Controller::lap_table() const {
  return from_sensors(
      [](const LiveSensors& sensors) { return make_lap_table(sensors.telemetry()); });
}

SensorFigures Controller::sensor_figures() const {
  return from_sensors([&](const LiveSensors& sensors) { return sensors.figures(now()); });
}

Options Controller::options() const {
  const std::scoped_lock lock(mutex_);
  return options_;
}

}  // namespace pitlink::pit
