#include "common/audio/sound_cards.h"
#include "common/sys/libav.h"
#include "common/sys/signals.h"
#include "pit/cli/box_jobs.h"
#include "pit/cli/file_jobs.h"
#include "pit/cli/headless.h"
#include "pit/cli/laps_job.h"
#include "pit/cli/outing_jobs.h"
#include "pit/ui/application.h"
#include "pit/ui/data/overlay.h"

using namespace pitlink;
using namespace pitlink::pit;

int main(int argc, char** argv) {
  int failure = 2;
  try {
    silence_libav();
    silence_alsa();
    const auto options = read_command_line(argc, argv);
    if (!options) return 0;
    failure = 1;
    hold_stop_signals();
    switch (options->job) {
      case Options::Job::kHeadless: return run_headless(*options);
      case Options::Job::kCars: return run_cars();
      case Options::Job::kFetch: return run_fetch(*options);
      case Options::Job::kExport: return run_export(*options, make_overlay);
      case Options::Job::kAddresses: return run_addresses(*options);
      case Options::Job::kHotspot: return run_hotspot(*options);
      case Options::Job::kLaps: return run_laps(*options);
      case Options::Job::kPack: return run_pack(*options);
      case Options::Job::kLayout: return run_layout(*options);
      default: return run_window(*options);
    }
  } catch (const std::exception& error) {
    std::fprintf(stderr, "pitlink-pit: %s\n", error.what());
    return failure;
  }
}
