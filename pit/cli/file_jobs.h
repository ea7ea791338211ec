// The commands that work on files alone. Both return the exit status.
#pragma once

#include "pit/options.h"
#include "pit/review/export.h"

namespace pitlink::pit {

/// Drawing needs Qt, which the core does without.
using MakeOverlay = std::function<Decorate(Telemetry)>;

[[nodiscard]] int run_export(const Options& options, const MakeOverlay& make_overlay);

}  // namespace pitlink::pit
