#include "pit/control/layout_files.h"

#include "common/outing/manifest.h"
#include "common/outing/outing_files.h"
#include "common/sys/error.h"
#include "common/sys/log.h"

namespace pitlink::pit {
namespace {

fs::path layouts_folder() { return usual_layout_file().parent_path() / "layouts"; }
fs::path first_car_file() { return layouts_folder() / "first-car.txt"; }

bool uses_laps(const Layout& layout) {
  return std::ranges::any_of(layout.math, [](const MathDefinition& definition) {
    return definition.expression.find("per_lap") != std::string::npos;
  });
}

}  // namespace

Tracks saved_tracks() {
  try {
    return std::make_shared<std::vector<SavedTrack>>(read_tracks(usual_tracks_file()));
  } catch (const std::runtime_error& error) {
    log_warning("{}", error.what());
    return nullptr;
  }
}

fs::path layout_file_of(const std::string& car) {
  std::error_code ignored;
  if (car.empty() || !fs::exists(first_car_file(), ignored)) return usual_layout_file();
  try {
    const auto first = read_text(first_car_file(), 4096);
    if (first.substr(0, first.find_first_of("\r\n")) == car) return usual_layout_file();
  } catch (const std::runtime_error& error) {
    log_warning("{}", error.what());
  }
  return layouts_folder() / (folder_name_for(car) + ".json");
}

void claim_usual_layout(const std::string& car) {
  if (std::error_code ignored; car.empty() || fs::exists(first_car_file(), ignored)) return;
  try {
    replace_file(first_car_file(), as_bytes(car + "\n"));
  } catch (const std::runtime_error& error) {
    log_warning("all cars share one layout: {}", error.what());
  }
}

Layout chosen_layout(const Options& options, bool or_usual) {
  if (!options.layout_file.empty()) {
    if (fs::exists(options.layout_file)) return read_layout(options.layout_file);
    // A pit that can change its layout makes the file.
    if (options.job == Options::Job::kExport || options.job == Options::Job::kLaps)
      fail("--layout: there is no {}", options.layout_file.string());
    log_warning("there is no {} yet, so the layout starts empty", options.layout_file.string());
    return {};
  }
  if (!or_usual) return {};
  const bool of_outing = !options.is_attended() && fs::is_directory(options.input);
  const auto car = of_outing ? read_manifest(options.input).value_or(Manifest{}).car_name : "";
  for (const auto& file : {layout_file_of(car), usual_layout_file()}) {
    if (fs::exists(file)) return read_layout(file);
  }
  return {};
}

Layout with_command_line(Layout layout, const Options& options) {
  // The first file to define an ID counts, so those of the command line go first. A file that has
  // since been given a bus keeps it.
  auto given = options.data;
  for (auto& choice : given.dbc_files) {
    const auto known = std::ranges::find(layout.dbc_files, choice.file, &DbcChoice::file);
    if (choice.bus.empty() && known != layout.dbc_files.end()) choice = *known;
  }
  const auto remembered = std::exchange(layout.dbc_files, given.dbc_files);
  layout.merge({.dbc_files = remembered});
  layout.merge(given);
  return layout;
}

std::pair<Gates, Tracks> chosen_timing(const Options& options) {
  if (options.data.line) return {options.data.gates(), nullptr};
  const bool has_own_lines = options.data.finish || !options.data.sectors.empty();
  return {with_command_line(chosen_layout(options, true), options).gates(),
          has_own_lines ? nullptr : saved_tracks()};
}

bool has_same_channels(const Layout& one, const Layout& other) {
  // Sectors do not change where a lap begins.
  const bool same_laps = one.line == other.line && one.finish == other.finish;
  return one.dbc_files == other.dbc_files && one.math == other.math &&
         (same_laps || !uses_laps(one));
}

std::shared_ptr<const Catalogue> load_catalogue(const Layout& layout, Tracks tracks) {
  return std::make_shared<Catalogue>(layout.dbc_files,
                                     MathPlan{layout.math, layout.gates(), std::move(tracks)});
}

DataSetup load_setup(const Options& options, bool or_usual) {
  DataSetup setup{with_command_line(chosen_layout(options, or_usual), options)};
  if (options.job == Options::Job::kExport && (or_usual || uses_laps(setup.layout))) {
    const auto [gates, tracks] = chosen_timing(options);
    setup.layout.set_gates(gates);
    setup.tracks = tracks;
  } else if (options.is_attended()) {
    setup.tracks = saved_tracks();
  }
  setup.catalogue = load_catalogue(setup.layout, setup.tracks);
  const auto& math = *setup.catalogue->math();
  for (const auto& definition : options.data.math) {
    if (const auto wrong = math.problems().find(definition.name); wrong != math.problems().end())
      throw WrongExpression(fmt::format("--math {}: {}", definition.name, wrong->second));
  }
  for (const auto& problem : setup.catalogue->problems()) log_warning("{}", problem);
  for (const auto& problem : limit_problems(setup)) log_warning("{}", problem);
  if (math.needs_laps() && !setup.layout.line && (!setup.tracks || setup.tracks->empty()))
    log_warning("per_lap counts from the outing's start until there is a start line (--line)");
  return setup;
}

std::vector<std::string> limit_problems(const DataSetup& setup) {
  std::vector<std::string> problems;
  for (const auto& tile : setup.layout.tiles) {
    if (const auto objection = objection_to(tile, *setup.catalogue); !objection.empty())
      problems.push_back(fmt::format("the alarm of {}: {}", tile.channel, objection));
  }
  return problems;
}

}  // namespace pitlink::pit
