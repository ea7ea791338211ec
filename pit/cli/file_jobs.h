// `pitlink-pit export`, on the main thread. It returns the exit status.
#pragma once

#include "pit/control/options.h"
#include "pit/outings/formats/export_job.h"

namespace pitlink::pit {

[[nodiscard]] int run_export(const Options& options, const MakeOverlay& make_overlay);

}  // namespace pitlink::pit
