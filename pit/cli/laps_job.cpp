#include "pit/cli/laps_job.h"

#include "common/sys/error.h"
#include "common/sys/log.h"
#include "pit/cli/print_account.h"
#include "pit/cli/stop_guard.h"
#include "pit/control/open_library.h"

namespace pitlink::pit {
namespace {

std::string seconds_text(Duration time) { return fmt::format("{:.3f}", to_seconds(time)); }

void print_lap(const Lap& lap) {
  auto line = fmt::format("{} {}", lap.number, seconds_text(lap.time));
  for (const auto sector : lap.sectors) line += " " + seconds_text(sector);
  if (!lap.way().empty()) line.append(" ").append(lap.way());
  fmt::print("{}\n", line);
}

}  // namespace

Course timed_course(OpenOuting& outing, bool with_account) {
  std::vector<Remark> account;
  auto course = outing.course(&account);
  if (with_account) print_account(account);
  if (course.places().empty()) fail("{} holds no GPS position", outing.input().string());
  if (!course.line())
    fail("laps need a start line: give --line LAT,LON,LAT,LON, or set one on the window's map");
  if (const auto setup = outing.layout().setup(); course.gates() != setup.layout.gates())
    log_info("timed at the lines of \"{}\"", track_with(setup.tracks, course.gates())->name);
  for (const auto& advice : course.timing().advice) log_warning("{}", advice);
  return course;
}

int run_laps(const Options& options) {
  const StopGuard guard;
  auto library = open_library(options);
  const auto course = timed_course(*library.open(options.input), true);
  const auto& timing = course.timing();
  const auto& gates = course.gates();
  // Not through the log, which would only count the lines of a long outing.
  const auto remark = [](const std::string& text) { fmt::print(stderr, "{}\n", text); };
  const auto* word = gates.finish ? "run" : "lap";
  for (const auto& lap : timing.laps) {
    if (!lap.sure()) {
      remark(fmt::format("{} {} is left out, as its time of {} s cannot be trusted: {}", word,
                         lap.number, seconds_text(lap.time), lap.doubt));
      continue;
    }
    print_lap(lap);
    if (lap.from_rest)
      remark(fmt::format("run {}: {:.0f} m from rest took {}", lap.number, lap.metres,
                         seconds_text(*lap.from_rest)));
    if (!gates.sectors.empty() && lap.sectors.empty())
      remark(
          fmt::format("{} {} has no sectors: it missed a sector's line, or the fixes there "
                      "cannot be trusted",
                      word, lap.number));
  }
  if (timing.laps.empty() && timing.last_start && !gates.finish)
    remark(
        "the car crossed the start line, but never came round to it again; for acceleration "
        "or autocross, give --finish LAT,LON,LAT,LON");
  if (const int strays = course.path().strays(); strays > 0)
    remark(fmt::format("fixes that were passed over, as no car could have been there: {}", strays));
  const auto summary = summarise(timing.laps);
  if (summary.ideal) remark(fmt::format("ideal {}: {}", word, seconds_text(*summary.ideal)));
  if (const auto& skidpad = summary.skidpad)
    remark(fmt::format("skidpad: right {}, left {}, mean {}", seconds_text(skidpad->right),
                       seconds_text(skidpad->left), seconds_text(skidpad->mean())));
  return 0;
}

}  // namespace pitlink::pit
