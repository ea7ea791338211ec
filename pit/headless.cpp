#include "pit/headless.h"

#include "common/sys/error.h"
#include "common/sys/log.h"
#include "common/sys/signals.h"
#include "pit/file_jobs.h"
#include "pit/net/discovery.h"
#include "pit/pairing.h"
#include "pit/pit.h"
#include "pit/progress_bar.h"
#include "pit/stats_file.h"
#include "pit/verdicts.h"
#include "pit/wording.h"

namespace pitlink::pit {
namespace {

// Out of range is normal for a live pit, but someone who types `fetch` is waiting for an answer.
constexpr Duration kFetchPatience = 30s;

Pit connect(const Options& options, const Settings& settings, Pit::Outputs outputs) {
  const auto car = options.car.value_or(Address{"127.0.0.1"});
  const auto key = options.insecure ? std::nullopt : find_key(options, car);
  if (!key && !options.insecure)
    fail("there is no key for {} (copy the car's key file here and name it with --key)",
         to_string(car));
  auto data = load_setup(options, false);
  data.catalogue->require(options.data.channels());
  return {options, car, key, settings, std::move(data), std::move(outputs)};
}

/// Writes the statistics until the time is up, a signal comes or `done` says so.
PitState watch(const Options& options, const Pit& pit, StatsFile& stats,
               const std::function<bool(const PitState&)>& done) {
  const auto end = options.run_for ? now() + *options.run_for : Time::max();
  for (auto line_at = now() + 1s;;) {
    const bool signalled = wait_for_stop_signal(std::min({line_at, end, now() + 100ms}) - now());
    auto state = pit.state();
    const bool over = signalled || state.at >= end || done(state);
    if (over || state.at >= line_at) {
      stats.write(pit, state);
      line_at = std::max(line_at + 1s, state.at);
    }
    if (over) return state;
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
  const auto settings = options.laid_over(Settings{.running = true});
  Audience audience(options, settings);
  StatsFile stats(options.stats);
  auto pit = connect(options, settings, {.audience = &audience});
  bool checked = !options.radio_check;
  const auto state = watch(options, pit, stats, [&](const PitState& latest) {
    if (latest.up() && latest.applied && !std::exchange(checked, true)) pit.radio().check();
    return false;
  });
  if (options.radio_check) log_info("{}", check_verdict(state.radio.check).text);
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
  StatsFile stats(options.stats);
  auto pit = connect(options, {}, {});
  if (!options.list_only) pit.close_segment();
  ProgressBar bar;
  std::int64_t most_left = 1;
  std::int64_t bytes_left = 0;
  auto moved_at = now();
  const auto state = watch(options, pit, stats, [&](const PitState& latest) {
    most_left = std::max(most_left, latest.copy.bytes_left());
    if (latest.copy.listed && !options.list_only) {
      bar.show(1 - static_cast<double>(latest.copy.bytes_left()) / static_cast<double>(most_left),
               copy_text(latest.copy));
    }
    if (std::exchange(bytes_left, latest.copy.bytes_left()) != latest.copy.bytes_left())
      moved_at = latest.at;
    return latest.copy.whole() || (!options.run_for && latest.at - moved_at > kFetchPatience);
  });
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
