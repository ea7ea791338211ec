// Which file holds which car's layout, and what the command line makes of it. Any thread.
//
// The first car that the pit meets keeps layout.json. Each other car starts with a copy of that,
// and has a file of its own in layouts/ from its first change on.
#pragma once

#include "common/telemetry/channels/telemetry.h"

namespace pitlink::pit {

/// Whether or not it exists yet. A car without a name has the usual one.
[[nodiscard]] fs::path layout_file_of(const std::string& car);
/// For the pit's own copies of DBC files, which are named by their content and never change.
[[nodiscard]] fs::path dbc_copies_folder();
/// Notes which layout was last taken from this car.
[[nodiscard]] fs::path taken_layout_note(const std::string& car);
/// Makes this the car of layout.json, unless there is one.
void claim_usual_layout(const std::string& car);

/// Copies the DBC files that it has from an outing's folder, which may go, to `dbc_copies_folder`.
[[nodiscard]] Layout with_lasting_files(Layout layout);
/// With the command line's files, lines, channels and expressions added.
[[nodiscard]] Layout with_command_line(Layout layout, Layout given);
/// Throws when an expression of the command line's is wrong in this setup.
void refuse_wrong_math(const DataSetup& setup, const Layout& given);

}  // namespace pitlink::pit
