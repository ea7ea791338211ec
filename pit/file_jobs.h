// The commands that work on files alone. Both return the exit status.
#pragma once

#include "pit/options.h"
#include "pit/review/export.h"

namespace pitlink::pit {

/// Drawing needs Qt, which the core does without.
using MakeOverlay = std::function<Decorate(Telemetry)>;

[[nodiscard]] int run_export(const Options& options, const MakeOverlay& make_overlay);
[[nodiscard]] int run_laps(const Options& options);

/// The layout that --layout names, or else with `or_usual` the window's, with the command line's
/// files, line and channels added. Logs the DBC files' problems.
[[nodiscard]] DataSetup load_setup(const Options& options, bool or_usual);

}  // namespace pitlink::pit
