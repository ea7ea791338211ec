// Which file holds which car's layout, and what the command line makes of it. Any thread.
//
// The first car that the pit meets keeps layout.json. Each other car starts with a copy of that,
// and has a file of its own in layouts/ from its first change on.
#pragma once

#include "pit/control/options.h"

namespace pitlink::pit {

/// Of --math. It is the command line's fault, and not the layout's.
struct WrongExpression : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Whether or not it exists yet. A car without a name has the usual one.
[[nodiscard]] fs::path layout_file_of(const std::string& car);
/// Makes this the car of layout.json, unless there is one.
void claim_usual_layout(const std::string& car);

/// The layout that --layout names, or else with `or_usual` the window's for the input's car.
[[nodiscard]] Layout chosen_layout(const Options& options, bool or_usual);
/// With the command line's files, lines, channels and expressions added.
[[nodiscard]] Layout with_command_line(Layout layout, const Options& options);
/// The lines to time a file at, and the saved tracks unless the command line names a start line.
[[nodiscard]] std::pair<Gates, Tracks> chosen_timing(const Options& options);

/// Whether the two can share a catalogue.
[[nodiscard]] bool has_same_channels(const Layout& one, const Layout& other);
[[nodiscard]] std::shared_ptr<const Catalogue> load_catalogue(const Layout& layout, Tracks tracks);
/// The chosen layout with the command line, loaded. Logs the problems of its files and limits, and
/// throws on a wrong --math.
[[nodiscard]] DataSetup load_setup(const Options& options, bool or_usual);
/// One line for each limit that can never be met.
[[nodiscard]] std::vector<std::string> limit_problems(const DataSetup& setup);

/// Null when their file cannot be read.
[[nodiscard]] Tracks saved_tracks();

}  // namespace pitlink::pit
