#include "pit/cli/headless.h"

#include "common/sys/error.h"
#include "common/sys/log.h"
#include "common/sys/signals.h"
#include "pit/cli/file_jobs.h"
#include "pit/cli/progress_bar.h"
#include "pit/cli/stats_file.h"
#include "pit/control/pairing.h"
#include "pit/control/pit.h"
#include "pit/live/net/discovery.h"
#include "pit/live/store/migrate_folders.h"
#include "pit/words/verdicts.h"
#include "pit/words/wording.h"
#include "proto/note_change.h"

namespace pitlink::pit {
namespace {

// Out of range is normal for a live pit, but someone who types `fetch` is waiting for an answer.
constexpr Duration kFetchPatience = 30s;

Address car_of(const Options& options) { return options.car.value_or(Address{"127.0.0.1"}); }

std::optional<Key> required_key(const Options& options) {
  if (options.insecure) return std::nullopt;
  const auto key = find_key(options, car_of(options));
  if (!key)
    fail("there is no key for {} (copy the car's key file here and name it with --key)",
         to_string(car_of(options)));
  return key;
}

/// Until the time is up, a signal comes or `is_done` says so. Writes the statistics each second,
/// and at the end.
void watch(const Options& options, const std::function<bool()>& is_done,
           const std::function<void()>& write_stats) {
  const auto end = options.run_for ? now() + *options.run_for : Time::max();
  auto line_at = now() + 1s;
  for (bool over = false; !over;) {
    const bool signalled = wait_for_stop_signal(std::min({line_at, end, now() + 100ms}) - now());
    over = is_done() || signalled || now() >= end;
    if (over || now() >= line_at) {
      write_stats();
      line_at = std::max(line_at + 1s, now());
    }
  }
}

void require_reached(const PitState& state) {
  if (!state.line.reached) fail("did not reach the car: {}", state.line.detail);
}

void print_outings(const CopyState& copy) {
  for (const auto& outing : copy.outings) {
    fmt::print("{:>6}  {:<20}  {:>8}  {}\n", outing.listed.number, outing.listed.started,
               size_text(outing.listed.bytes),
               outing.current                         ? "recording"
               : outing.copied >= outing.listed.bytes ? "copied"
                                                      : "on the car");
  }
}

}  // namespace

int run_headless(const Options& options) {
  // With a page, the engineer can pair the car there.
  if (!options.web) (void)required_key(options);
  StatsFile stats(options.stats);
  Controller controller(options, {});
  std::optional<WebServer> page;
  if (options.web) page.emplace(controller, *options.web);
  if (!controller.state().chosen) log_info("there is no car yet: pair one on the engineer's page");
  bool check_due = options.radio_check;
  const auto check_radio_once = [&] {
    const auto car = check_due ? controller.state().chosen : std::nullopt;
    if (car && car->up() && car->applied) {
      check_due = false;
      controller.check_radio();
    }
    return false;
  };
  watch(options, check_radio_once, [&] { stats.write(controller, page); });
  const auto state =
      controller.state().chosen.value_or(PitState{.line = {.detail = "none is paired"}});
  if (options.radio_check) log_info("{}", check_verdict(state.radio.check).text);
  // A pit box that is switched off has not failed.
  if (page && !options.run_for && !state.line.reached) return 0;
  require_reached(state);
  log_info("received {} pictures ({}) from \"{}\"{}", state.pictures.pictures,
           size_text(state.pictures.bytes), state.line.car_name,
           state.folder.empty() ? "" : "; the recording is in " + state.folder.string());
  return 0;
}

int run_cars() {
  silence_log();
  const Discovery discovery;
  (void)wait_for_stop_signal(2500ms);
  if (const auto problem = discovery.problem(); !problem.empty()) fail("{}", problem);
  for (const auto& car : discovery.cars())
    fmt::print("{:<22} {:<9} {}\n", to_string(car.address),
               known_key(car.fingerprint) ? "paired" : "new", car_title(car.number, car.name));
  return 0;
}

int run_fetch(Options options) {
  options.radio = {"none", "none"};
  if (options.list_only) options.copy = CopyScope::kNone;
  migrate_car_folders(options.record);
  StatsFile stats(options.stats);
  Pit pit(options, car_of(options), required_key(options), {}, {}, {});
  if (!options.list_only) pit.close_segment();
  ProgressBar bar;
  std::int64_t most_left = 1;
  std::int64_t bytes_left = 0;
  auto moved_at = now();
  PitState state;
  const auto is_done = [&] {
    state = pit.state();
    const auto& copy = state.copy;
    most_left = std::max(most_left, copy.bytes_left());
    if (copy.listed && !options.list_only)
      bar.show(1 - static_cast<double>(copy.bytes_left()) / static_cast<double>(most_left),
               copy_text(copy));
    if (note_change(bytes_left, copy.bytes_left())) moved_at = state.at;
    return copy.whole() || (!options.run_for && state.at - moved_at > kFetchPatience);
  };
  watch(options, is_done, [&] { stats.write(state, pit.sensors()); });
  bar.finish();
  require_reached(state);
  print_outings(state.copy);
  for (const int number : options.fetch) {
    const auto is_it = [&](const OutingCopy& outing) { return outing.listed.number == number; };
    if (state.copy.listed && std::ranges::none_of(state.copy.outings, is_it))
      fail("the car has no outing {}", number);
  }
  if (!state.copy.whole())
    fail("the copy is not whole ({}); fetch again to go on",
         state.up() ? copy_text(state.copy) : state.line.detail);
  return 0;
}

}  // namespace pitlink::pit
