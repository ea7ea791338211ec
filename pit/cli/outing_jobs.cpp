#include "pit/cli/outing_jobs.h"

#include "common/sys/error.h"
#include "pit/cli/print_account.h"
#include "pit/cli/progress_bar.h"
#include "pit/cli/stop_guard.h"
#include "pit/control/open_library.h"
#include "pit/outings/footage/find_outings.h"
#include "pit/outings/formats/pack_writer.h"

namespace pitlink::pit {
namespace {

/// Each once.
std::vector<fs::path> outings_named_by(const Options& options) {
  std::vector<fs::path> folders;
  for (const auto& path : options.outings) {
    const auto found = find_outings(path);
    if (found.empty() || fs::is_regular_file(found.front().folder))
      fail("{} is no outing, and holds none", path.string());
    for (const auto& outing : found) {
      if (std::ranges::count(folders, outing.folder) == 0) folders.push_back(outing.folder);
    }
  }
  return folders;
}

}  // namespace

int run_pack(const Options& options) {
  const StopGuard guard({fs::path(options.output) += ".part"});
  auto library = open_library(options);
  std::vector<ExportJob> jobs;
  for (const auto& folder : outings_named_by(options)) {
    // A folder may hold the pack that an earlier call made of it.
    if (folder.string().starts_with((fs::weakly_canonical(options.output) / "").string())) continue;
    jobs.push_back(library.open(folder)->job_for({.output = options.output}));
  }
  if (jobs.empty()) fail("cannot write {}: it is the input", options.output.string());
  library.saver().wait();
  ProgressBar bar;
  print_account(write_pack(jobs, options.output, [&](double fraction) {
    bar.show(fraction, "");
    if (fraction == 1) bar.finish();
    return !guard.stopped();
  }));
  return 0;
}

int run_layout(const Options& options) {
  const StopGuard guard;
  auto library = open_library(options);
  for (const auto& folder : outings_named_by(options)) {
    const auto outing = library.open(folder);
    auto& layout = outing->layout();
    if (!options.corrected_dbc_files.empty()) layout.correct_dbc_files(options.corrected_dbc_files);
    if (options.restore) layout.restore();
    library.saver().wait();
    if (const auto why = layout.why_unsaved(); !why.empty()) fail("{}", why);
    const auto account = layout.account();
    if (account.empty()) fmt::print("{}: it has no layout\n", folder.string());
    for (const auto& remark : account) fmt::print("{}: {}\n", folder.string(), remark.text);
    for (const auto& problem : layout.problems()) fmt::print(stderr, "warning: {}\n", problem);
    library.tend();
  }
  return 0;
}

}  // namespace pitlink::pit
