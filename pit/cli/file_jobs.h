// The commands that work on files alone. Both return the exit status.
#pragma once

#include "pit/control/options.h"
#include "pit/outings/formats/export.h"

namespace pitlink::pit {

/// Drawing needs Qt, which the core does without.
using MakeOverlay = std::function<Decorate(Telemetry)>;

[[nodiscard]] int run_export(const Options& options, const MakeOverlay& make_overlay);

}  // namespace pitlink::pit
