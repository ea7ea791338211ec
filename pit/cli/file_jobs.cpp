#include "pit/cli/file_jobs.h"

#include "common/sys/error.h"
#include "pit/cli/laps_job.h"
#include "pit/cli/print_account.h"
#include "pit/cli/progress_bar.h"
#include "pit/cli/stop_guard.h"
#include "pit/control/open_library.h"
#include "pit/share/feeds/export_to_feeds.h"

namespace pitlink::pit {
namespace {

void export_as_asked(const Options& options, const MakeOverlay& make_overlay,
                     const ExportProgress& progress) {
  const auto ending = lower_ending(options.output);
  if (options.rate_hz && ending != ".csv") fail("--rate is for a .csv file");
  if (options.overlay && ending != ".mp4") fail("--overlay is for an .mp4 file");
  const auto* format = format_of(options.output);
  const bool of_data = format == nullptr || format->of == ExportFormat::Of::kData;
  if (!options.feeds.empty() && !of_data)
    fail("--mqtt and --influx go with a file of data, or with none");

  auto library = open_library(options);
  const auto outing = library.open(options.input);
  library.saver().wait();
  if (of_data || options.overlay) check_layout(outing->layout(), options);
  if (options.lap != 0) (void)timed_course(*outing);
  const ExportRequest request{.output = options.output,
                              .range = options.range,
                              .lap = options.lap,
                              .channels = options.data.channels(),
                              .rate_hz = options.rate_hz,
                              .units = options.units,
                              .camera = options.camera,
                              .driver = options.driver,
                              .venue = options.venue,
                              .overlay = options.overlay ? make_overlay : nullptr};
  if (!options.output.empty()) print_account(outing->export_as(request, progress));
  if (!options.feeds.empty())
    print_account(outing->with_layouts_account(
        export_to_feeds(outing->job_for(request), options.feeds, progress)));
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
