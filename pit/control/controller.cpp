#include "pit/control/controller.h"

#include "common/sys/error.h"
#include "common/words/clock_text.h"
#include "pit/live/store/migrate_folders.h"
#include "pit/live/store/removed_outings.h"

namespace pitlink::pit {
namespace {

constexpr Duration kTendInterval = 50ms;
constexpr int kTurnsBetweenOutings = 10;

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

Controller::Controller(const Options& options, Outputs outputs, Clock clock)
    : outputs_(std::move(outputs)),
      clock_(std::move(clock)),
      options_(options),
      library_(open_library(options)),
      speak_("The engineer at " + options.line.name),
      preferences_file_(std::make_shared<PreferencesFile>(usual_preferences_file())),
      saved_(first_preferences(options, *preferences_file_)),
      remembers_(options.is_attended()),
      settings_(first_settings(options, saved_.settings)),
      sound_{.devices = options.laid_over(saved_.sound.devices),
             .volume_percent = options.volume_percent.value_or(saved_.sound.volume_percent),
             .duplex = options.duplex || saved_.sound.duplex},
      cars_(options, settings_, speak_, {outputs_.show, outputs_.mix_into_speaker}) {
  const auto layout = library_.layouts().of();
  if (!options.is_on_files()) check_layout(*layout, options);
  if (options.job == Options::Job::kReview) check_options_of_review(library_, options);
  if (must_have_its_channels(options)) layout->setup().catalogue->require(options.data.channels());
  migrate_car_folders(options.record);
  speak_here(options.speak);
  if (options.job != Options::Job::kReview) follow_first_cars(options);
  apply();
  if (options.job != Options::Job::kHeadless) save_cars();
  tender_ = start_worker("controller", [this](const std::stop_token& stop) {
    while (sleep_for(kTendInterval, stop)) tend();
  });
  // Before any change of today's layout can reach them.
  const bool only_looks_through = options.is_on_files() && !options.layout_file.empty();
  if (remembers_ && !only_looks_through && !options.record.empty()) {
    pinner_ = start_worker("pinner", [this, root = options.record](const std::stop_token& stop) {
      library_.pin_earlier_outings(root, stop);
    });
  }
  layout_tender_ = start_worker("layouts", std::bind_front(&Controller::tend_layouts, this));
}

void Controller::follow_first_cars(const Options& options) {
  auto car = options.car ? options.car : saved_.car;
  const Address local{"127.0.0.1"};
  if (!car && options.job == Options::Job::kHeadless &&
      (options.insecure || find_key(options, local)))
    car = local;
  const bool named = options.car || options.second_car;
  const auto second_car = named ? options.second_car : saved_.second_car;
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
  const auto setup = library_.layouts().of()->setup();
  if (as_second) {
    cars_.follow_second(options(), car, setup);
  } else {
    cars_.follow(options(), car, setup);
  }
  options_.with([](Options& options) { options.line.take_over = false; });
}

void Controller::tend() {
  speak_.tend(clock_());
  const std::scoped_lock lock(mutex_);
  // After a restart of the car, the replay's times are another outing's.
  if (replay_ && (replay_->over() || replay_->folder() != cars_.chosen()->folder())) end_replay();
  publish();
}

void Controller::tend_layouts(const std::stop_token& stop) {
  LayoutSync sync(library_.layouts(), [this](bool chosen, const auto& use) {
    const std::scoped_lock lock(mutex_);
    if (auto* pit = chosen ? cars_.chosen() : cars_.other()) use(*pit);
  });
  for (int turn = 1; sleep_for(kTendInterval, stop); ++turn) {
    sync.tend(clock_());
    if (turn % kTurnsBetweenOutings == 0) library_.tend();
  }
}

void Controller::apply() {
  speak_.set_listening(sound_.volume_percent, sound_.duplex);
  cars_.set({.settings = settings_, .devices = sound_.devices});
  publish();
}

void Controller::publish() {
  ControllerState state{
      .car = unpaired_ ? unpaired_ : saved_.car, .settings = settings_, .sound = sound_};
  if (const auto* pit = cars_.chosen()) {
    state.chosen = pit->state();
    state.car = cars_.address(true);
  }
  if (const auto* pit = cars_.other()) state.other = pit->state();
  if (replay_) state.replay_at = replay_->position();
  published_.set(std::make_shared<const ControllerState>(std::move(state)));
}

// At each change, since a laptop whose battery dies never closes its window.
void Controller::save() {
  if (!remembers_) return;
  library_.saver().save(usual_preferences_file(),
                        [file = preferences_file_, saved = saved_] { file->write(saved); });
}

void Controller::save_cars() {
  if (cars_.chosen() != nullptr) {
    saved_.car = cars_.address(true);
    saved_.second_car = cars_.address(false);
  }
  save();
  publish();
}

std::optional<Address> Controller::unpaired_car() const {
  const std::scoped_lock lock(mutex_);
  return unpaired_;
}

void Controller::choose_car(const ChosenCar& car) {
  const std::scoped_lock lock(mutex_);
  end_replay();
  unpaired_.reset();
  speak_.cut_off(clock_());
  // A code that was just typed outranks the key file of the command line.
  if (car.paired_anew) options_.with([](Options& options) { options.key_file.clear(); });
  // A new code for one of two cars is no reason to leave the other.
  if (!car.code_typed || !cars_.renew(options(), car.address, library_.layouts().of()->setup()))
    follow(car.address, car.as_second);
  save_cars();
}

void Controller::exchange_cars() {
  const std::scoped_lock lock(mutex_);
  if (cars_.other() == nullptr) return;
  speak_.cut_off(clock_());
  speak_here(false);
  end_replay();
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
  const auto named = options().radio;
  // A file or a device that the command line named was for this run alone.
  if (sound.devices.microphone != named.microphone) devices.microphone = sound.devices.microphone;
  if (sound.devices.speaker != named.speaker) devices.speaker = sound.devices.speaker;
  saved_.sound = {
      .devices = devices, .volume_percent = sound.volume_percent, .duplex = sound.duplex};
  apply();
  save();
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
  publish();
}

void Controller::fetch(const OutingCopy& outing) {
  const std::scoped_lock lock(mutex_);
  auto* pit = cars_.chosen();
  if (pit == nullptr) return;
  pit->fetch(outing.listed.number);
  if (outing.current) pit->close_segment();
}

void Controller::remove(const OutingRow& outing, End end) {
  constexpr Duration kPatience = 15s;
  if (!outing.can_be_removed(end, options().record))
    fail("{} cannot be removed from there now", outing.title());
  const auto& here = outing.here;
  std::future<std::string> dropped;
  {
    const std::scoped_lock lock(mutex_);
    for (auto* pit : {cars_.other(), cars_.chosen()}) {
      if (pit == nullptr || pit->car_name() != here.manifest.car_name) continue;
      if (pit->outing_id() == here.manifest.id && end == End::kPit)
        fail("{} is under way", outing.title());
      dropped = pit->copy_schedule().drop({.number = here.number, .id = here.manifest.id},
                                          end == End::kCar);
    }
  }
  // The copy must have let go of the pit's files, or the car have answered.
  const bool answered = dropped.valid() && dropped.wait_for(end == End::kCar ? kPatience : 2s) ==
                                               std::future_status::ready;
  if (end == End::kPit) return remove_from_pit(here.folder);
  std::string problem = "the car has not answered";
  try {
    if (answered) problem = dropped.get();
  } catch (const std::future_error&) {
    problem = "the pit has left that car";
  }
  if (!problem.empty()) fail("{}", problem);
}

void Controller::replay() {
  std::unique_lock lock(mutex_);
  end_replay();
  const int ended = replays_ended_;
  const auto car = cars_.chosen() != nullptr ? cars_.chosen()->state() : PitState{};
  lock.unlock();
  auto replay = std::make_shared<Replay>(car.folder, car.pictures.camera, outputs_.show_replay);
  lock.lock();
  // The engineer may have gone back to live, or to another car, while it was being read.
  if (ended == replays_ended_) replay_ = std::move(replay);
  publish();
  lock.unlock();
}

void Controller::return_to_live() {
  const std::scoped_lock lock(mutex_);
  end_replay();
  publish();
}

void Controller::end_replay() {
  ++replays_ended_;
  // Its player may be waiting for the disk.
  if (replay_) closer_.post([ended = std::move(replay_)] {});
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
  auto state = *published_.get();
  state.talker = speak_.talker();
  // While nothing is published, the picture and the values must go on ageing.
  for (auto* car : {&state.chosen, &state.other}) {
    if (*car && clock_() - (*car)->at > 4 * kTendInterval) (*car)->at = clock_();
  }
  return state;
}

Dashboard Controller::dashboard() {
  const std::scoped_lock lock(mutex_);
  auto* pit = cars_.chosen();
  if (pit == nullptr) return {};
  return pit->sensors().with([&](const LiveSensors& sensors) {
    if (replay_) return replay_->dashboard(sensors);
    return sensors.dashboard(sensors.telemetry().setup().layout.tiles, clock_());
  });
}

std::vector<CoverageMap> Controller::coverage() const {
  const std::scoped_lock lock(mutex_);
  return cars_.chosen() != nullptr ? cars_.chosen()->coverage() : std::vector<CoverageMap>();
}

std::shared_ptr<RecentHistory> Controller::ask_for(const std::vector<Tile>& tiles,
                                                   WatchedChannels::Asker asker) const {
  return from_sensors(
      [&](LiveSensors& sensors) { return sensors.ask_for(tiles, asker, clock_()); });
}

Dashboard Controller::dashboard_of(const std::vector<Tile>& tiles, RecentHistory* decoded) const {
  return from_sensors([&](LiveSensors& sensors) {
    if (decoded != nullptr) sensors.take_up(*decoded, clock_());
    return sensors.dashboard(tiles, clock_());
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
  return from_sensors([&](const LiveSensors& sensors) { return sensors.figures(clock_()); });
}

}  // namespace pitlink::pit
