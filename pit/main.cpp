#include "common/audio/sound_cards.h"
#include "common/sys/libav.h"
#include "common/sys/log.h"
#include "common/sys/signals.h"
#include "pit/headless.h"
#include "pit/progress_bar.h"
#include "pit/review/export.h"
#include "pit/ui/application.h"

namespace {

using namespace pitlink;
using namespace pitlink::pit;

int run_export(const Options& options) {
  const auto timeline = read_timeline(options.input, options.camera);
  for (const auto& note : timeline.notes) log_warning("{}", note);
  ProgressBar bar;
  const auto progress = [&](double fraction) {
    bar.show(fraction, "");
    return !wait_for_stop_signal(0us);
  };
  try {
    export_outing(timeline, options.range, options.output, progress);
  } catch (const std::exception&) {
    bar.finish();
    throw;
  }
  bar.finish();
  return 0;
}

}  // namespace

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
      case Options::Job::kFetch: return run_fetch(*options);
      case Options::Job::kExport: return run_export(*options);
      default: return run_window(*options);
    }
  } catch (const std::exception& error) {
    std::fprintf(stderr, "pitlink-pit: %s\n", error.what());
    return failure;
  }
}
