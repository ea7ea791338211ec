#include "pit/cli/file_jobs.h"

#include "common/sys/error.h"
#include "common/sys/log.h"
#include "pit/cli/laps_job.h"
#include "pit/cli/print_account.h"
#include "pit/cli/progress_bar.h"
#include "pit/cli/stop_guard.h"
#include "pit/control/layout_store.h"
#include "pit/outings/data/reading_cursor.h"
#include "pit/share/feeds/export_to_feeds.h"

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

void export_data_as_asked(const Options& options, const ExportProgress& progress) {
  DataExport job{.input = options.input,
                 .setup = load_setup(options, false),
                 .output = options.output,
                 .channels = options.data.channels(),
                 .rate_hz = options.rate_hz,
                 .units = options.units,
                 .camera = options.camera,
                 .driver = options.driver,
                 .venue = options.venue};
  job.setup.catalogue->require(job.channels);
  job.range = range_of(options);
  const bool has_laps = !job.output.empty() && lower_ending(job.output) != ".csv";
  if (has_laps) {
    const auto [gates, tracks] = chosen_timing(options);
    job.setup.layout.set_gates(gates);
    job.setup.tracks = tracks;
  }
  if (!job.output.empty()) print_account(export_data(job, progress));
  if (!options.feeds.empty()) print_account(export_to_feeds(job, options.feeds, progress));
}

void export_as_asked(const Options& options, const MakeOverlay& make_overlay,
                     const ExportProgress& progress) {
  const auto ending = lower_ending(options.output);
  if (options.rate_hz && ending != ".csv") fail("--rate is for a .csv file");
  if (options.overlay && ending != ".mp4") fail("--overlay is for an .mp4 file");
  if (options.output.empty() || is_data_file(options.output))
    return export_data_as_asked(options, progress);
  if (!options.feeds.empty()) fail("--mqtt and --influx go with a file of data, or with none");
  if (fs::is_regular_file(options.input))
    fail("{} is a file; a log can be exported only to .csv, .ld, .mat or .mcap",
         options.input.string());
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
  std::vector<fs::path> drafts;
  if (!options.output.empty()) drafts.push_back(fs::path(options.output) += ".part");
  if (lower_ending(options.output) == ".ld")
    drafts.push_back(ldx_beside(options.output) += ".part");
  const StopGuard guard(drafts);
  ProgressBar bar;
  export_as_asked(options, make_overlay, [&](double fraction) {
    bar.show(fraction, "");
    if (fraction == 1) bar.finish();
    return !guard.stopped();
  });
  return 0;
}

}  // namespace pitlink::pit
