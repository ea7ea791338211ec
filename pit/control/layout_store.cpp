#include "pit/control/layout_store.h"

#include "common/sys/error.h"
#include "common/sys/log.h"
#include "common/sys/put_aside.h"

namespace pitlink::pit {
namespace {

constexpr std::size_t kMostTracks = 100;
constexpr std::size_t kMostUndos = 50;

/// Returns what to tell the engineer.
std::string set_aside(const fs::path& file, const std::string& why) {
  auto problem = put_aside_unread(file, why);
  log_warning("{}", problem);
  return problem;
}

std::vector<std::string> problems_of(const DataSetup& setup) {
  auto problems = setup.catalogue->problems();
  std::ranges::move(limit_problems(setup), std::back_inserter(problems));
  return problems;
}

/// What was wrong before, as in a layout whose DBC file is missing, stays no obstacle.
void refuse_new_faults(const DataSetup& before, const DataSetup& after) {
  for (const auto& [name, problem] : after.catalogue->math()->problems()) {
    const auto definition = std::ranges::find(after.layout.math, name, &MathDefinition::name);
    if (std::ranges::count(before.layout.math, *definition) == 0) fail("{}: {}", name, problem);
  }
  const auto alarm_of = [](const Tile& tile) {
    return std::tie(tile.channel, tile.low, tile.high, tile.when);
  };
  for (const auto& tile : after.layout.tiles) {
    if (std::ranges::count(before.layout.tiles, alarm_of(tile), alarm_of) > 0) continue;
    if (const auto objection = objection_to(tile, *after.catalogue); !objection.empty())
      fail("the alarm of {} is refused: {}", tile.channel, objection);
  }
}

}  // namespace

LayoutStore::LayoutStore(Options options)
    : options_(std::move(options)),
      first_file_(options_.layout_file.empty() ? usual_layout_file() : options_.layout_file) {
  State state{.file = first_file_, .file_version = FileVersion::of(first_file_)};
  try {
    state.setup = load_setup(options_, options_.is_attended());
  } catch (const WrongExpression&) {
    throw;
  } catch (const std::runtime_error& error) {
    if (!options_.layout_file.empty() || !options_.is_attended()) throw;
    state.problems.push_back(set_aside(first_file_, error.what()));
    state.setup = load_setup(options_, false);
  }
  if (options_.is_attended() && !state.setup.tracks)
    state.problems.push_back(set_aside(usual_tracks_file(), "the saved tracks cannot be read"));
  tracks_.set(state.setup.tracks);
  std::ranges::move(problems_of(state.setup), std::back_inserter(state.problems));
  states_.set({{first_file_, std::make_shared<State>(std::move(state))}});
}

void LayoutStore::choose_car(const std::string& car) {
  if (car == chosen_.get()) return;
  if (options_.layout_file.empty() && options_.is_attended()) claim_usual_layout(car);
  files_.set({});
  chosen_.set(car);
  ++version_;
}

std::shared_ptr<const LayoutStore::State> LayoutStore::state_of(const std::string& car) const {
  const auto name = car.empty() ? chosen_.get() : car;
  const auto file = files_.with([&](auto& files) {
    const bool one_for_all = !options_.layout_file.empty() || !options_.is_attended();
    if (!files.contains(name)) files[name] = one_for_all ? first_file_ : layout_file_of(name);
    return files[name];
  });
  const auto loaded = [&] { return states_.with([&](auto& states) { return states[file]; }); };
  if (auto state = loaded()) return state;
  const std::scoped_lock lock(changing_);
  if (auto state = loaded()) return state;
  const auto state = std::make_shared<const State>(load(file));
  return states_.with([&](auto& states) { return states[file] = state; });
}

LayoutStore::State LayoutStore::load(const fs::path& file) const {
  const auto first = states_.with([&](auto& states) { return states.at(first_file_); });
  State state{.file = file,
              .file_version = FileVersion::of(file),
              .setup = first->setup,
              .problems = first->problems};
  try {
    if (fs::exists(file)) return with_layout(state, with_command_line(read_layout(file), options_));
  } catch (const std::runtime_error& error) {
    state.problems.insert(state.problems.begin(), set_aside(file, error.what()));
  }
  return state;
}

LayoutStore::State LayoutStore::with_layout(State state, Layout layout) const {
  if (!has_same_channels(layout, state.setup.layout))
    state.setup.catalogue = load_catalogue(layout, tracks_.get());
  state.setup.layout = std::move(layout);
  state.problems = problems_of(state.setup);
  return state;
}

DataSetup LayoutStore::setup(const std::string& car) const {
  auto setup = state_of(car)->setup;
  setup.tracks = tracks_.get();
  return setup;
}

std::vector<std::string> LayoutStore::problems(const std::string& car) const {
  return state_of(car)->problems;
}

void LayoutStore::change(const Edit& edit, const std::string& car) {
  const std::scoped_lock lock(changing_);
  const auto before = state_of(car);
  auto layout = before->setup.layout;
  edit(layout);
  if (layout == before->setup.layout) return;
  auto state = with_layout(*before, std::move(layout));
  refuse_new_faults(before->setup, state.setup);
  if (const auto lines = before->setup.layout.gates(); lines != state.setup.layout.gates()) {
    if (state.earlier_lines.size() == kMostUndos)
      state.earlier_lines.erase(state.earlier_lines.begin());
    state.earlier_lines.push_back(lines);
  }
  keep(std::move(state), true);
}

void LayoutStore::replace(const Layout& layout, const std::string& car) {
  const std::scoped_lock lock(changing_);
  keep(with_layout(*state_of(car), layout), true);
}

void LayoutStore::reload_files(const std::string& car) {
  const std::scoped_lock lock(changing_);
  auto state = *state_of(car);
  state.setup.catalogue = load_catalogue(state.setup.layout, tracks_.get());
  state.problems = problems_of(state.setup);
  keep(std::move(state), false);
}

void LayoutStore::take_up_saves_of_others() {
  if (!options_.is_attended()) return;
  const std::scoped_lock lock(changing_);
  for (const auto& [file, known] : states_.get()) {
    const auto version = FileVersion::of(file);
    if (!known || !version || version == known->file_version) continue;
    auto state = *known;
    state.file_version = version;
    try {
      state = with_layout(state, with_command_line(read_layout(file), options_));
    } catch (const std::runtime_error& error) {
      // Someone may be halfway through editing it, so it stays where it is.
      state.problems = problems_of(state.setup);
      state.problems.insert(state.problems.begin(), error.what());
    }
    keep(std::move(state), false);
  }
}

bool LayoutStore::can_undo_lines(const std::string& car) const {
  return !state_of(car)->earlier_lines.empty();
}

void LayoutStore::undo_lines(const std::string& car) {
  const std::scoped_lock lock(changing_);
  auto state = *state_of(car);
  if (state.earlier_lines.empty()) return;
  auto layout = state.setup.layout;
  layout.set_gates(state.earlier_lines.back());
  state.earlier_lines.pop_back();
  keep(with_layout(std::move(state), std::move(layout)), true);
}

void LayoutStore::keep(State state, bool save) {
  try {
    if (save) {
      write_layout(state.file, state.setup.layout);
      state.file_version = FileVersion::of(state.file);
    }
  } catch (const std::runtime_error& error) {
    state.problems.insert(state.problems.begin(), error.what());
    log_warning("{}", error.what());
  }
  const auto kept = std::make_shared<const State>(std::move(state));
  states_.with([&](auto& states) { states[kept->file] = kept; });
  ++version_;
}

void LayoutStore::save_track(SavedTrack track) {
  if (!track.gates.start) return;
  change_tracks([&](std::vector<SavedTrack>& tracks) {
    std::erase_if(tracks,
                  [&](const SavedTrack& known) { return known.gates.same_as(track.gates); });
    tracks.insert(tracks.begin(), std::move(track));
    if (tracks.size() > kMostTracks) tracks.pop_back();
  });
}

void LayoutStore::forget_track(const Gates& gates) {
  change_tracks([&](std::vector<SavedTrack>& tracks) {
    std::erase_if(tracks, [&](const SavedTrack& known) { return known.gates.same_as(gates); });
  });
}

void LayoutStore::change_tracks(const std::function<void(std::vector<SavedTrack>&)>& edit) {
  if (!options_.is_attended()) return;
  const std::scoped_lock lock(changing_);
  // Another pit on this computer may have saved one since.
  auto before = saved_tracks();
  if (!before) before = tracks_.get();
  auto tracks = before ? *before : std::vector<SavedTrack>();
  edit(tracks);
  try {
    write_tracks(usual_tracks_file(), tracks);
  } catch (const std::runtime_error& error) {
    log_warning("the tracks are not saved: {}", error.what());
  }
  tracks_.set(std::make_shared<std::vector<SavedTrack>>(std::move(tracks)));
  ++version_;
}

}  // namespace pitlink::pit
