#include "pit/cli/file_jobs.h"

#include "common/sys/error.h"
#include "common/sys/log.h"
#include "common/sys/signals.h"
#include "pit/cli/laps_job.h"
#include "pit/cli/progress_bar.h"
#include "pit/control/layout_store.h"
#include "pit/data/export_csv.h"
#include "pit/data/reading_cursor.h"

namespace pitlink::pit {
namespace {

TimeRange range_of(const Options& options) {
  if (options.lap == 0) return options.range;
  const auto laps = timed_course(options).laps();
  if (options.lap > std::ssize(laps))
    fail("there is no lap {}: {} has {} complete laps", options.lap, options.input.string(),
         laps.size());
  const auto& lap = laps[options.lap - 1];
  if (!lap.sure()) log_warning("lap {} is unsure: {}", lap.number, lap.doubt);
  return {lap.from, lap.to};
}

void export_as_asked(const Options& options, const MakeOverlay& make_overlay,
                     const ExportProgress& progress) {
  const auto ending = lower_ending(options.output);
  if (options.rate_hz && ending != ".csv") fail("--rate is for a .csv file");
  if (options.overlay && ending != ".mp4") fail("--overlay is for an .mp4 file");
  if (ending == ".csv") {
    const auto setup = load_setup(options, false);
    setup.catalogue->require(options.data.channels());
    return export_csv(options.input, *setup.catalogue,
                      {range_of(options), options.rate_hz, options.data.channels()}, options.output,
                      progress);
  }
  if (fs::is_regular_file(options.input))
    fail("{} is a file; a log can be exported only to .csv", options.input.string());
  const auto timeline = read_timeline(options.input, options.camera);
  for (const auto& note : timeline.notes) log_warning("{}", note);
  const auto range = range_of(options);
  Decorate overlay;
  if (options.overlay) {
    auto setup = load_setup(options, true);
    setup.catalogue->require(options.data.channels());
    if (!options.data.tiles.empty()) setup.layout.tiles = options.data.tiles;
    overlay = make_overlay(read_telemetry(options.input, setup, range));
  }
  export_outing(timeline, range, options.output, progress, overlay);
}

}  // namespace

int run_export(const Options& options, const MakeOverlay& make_overlay) {
  ProgressBar bar;
  export_as_asked(options, make_overlay, [&](double fraction) {
    bar.show(fraction, "");
    if (fraction == 1) bar.finish();
    return !wait_for_stop_signal(0us);
  });
  return 0;
}

}  // namespace pitlink::pit
