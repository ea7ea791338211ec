#include "pit/cli/outing_jobs.h"

#include <set>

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
std::vector<FoundOuting> outings_named_by(const Options& options) {
  std::vector<FoundOuting> outings;
  for (const auto& path : options.outings) {
    const auto found = find_outings(path);
    if (found.empty() || fs::is_regular_file(found.front().folder))
      fail("{} is no outing, and holds none", path.string());
    for (const auto& outing : found) {
      if (std::ranges::count(outings, outing.folder, &FoundOuting::folder) == 0)
        outings.push_back(outing);
    }
  }
  return outings;
}

}  // namespace

int run_pack(const Options& options) {
  const StopGuard guard({fs::path(options.output) += ".part"});
  auto library = open_library(options);
  std::vector<ExportJob> jobs;
  std::set<std::pair<std::uint64_t, int>> packed;
  auto outings = outings_named_by(options);
  // A folder may hold the pack that an earlier call made of it. What is only there must stay.
  const auto output = (fs::weakly_canonical(options.output) / "").string();
  const auto is_elsewhere = [&](const FoundOuting& outing) {
    return !fs::weakly_canonical(outing.folder).string().starts_with(output);
  };
  if (std::ranges::stable_partition(outings, is_elsewhere).begin() == outings.begin())
    fail("cannot write {}: it is the input", options.output.string());
  for (const auto& outing : outings) {
    if (packed.emplace(outing.manifest.id, outing.number).second || is_elsewhere(outing))
      jobs.push_back(library.open(outing.folder)->job_for({.output = options.output}));
  }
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
  for (const auto& found : outings_named_by(options)) {
    const auto& folder = found.folder;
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
