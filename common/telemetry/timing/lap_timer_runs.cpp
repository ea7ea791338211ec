// Runs: from the last crossing of the start line to the first of the finish, as in acceleration
// and autocross.
#include <fmt/format.h>

#include "common/telemetry/timing/lap_timer.h"
#include "common/words/clock_text.h"

namespace pitlink {
namespace {

// A car that is still this near the start line after so long has not started.
constexpr double kStagingMetres = 10;
constexpr Duration kStandingTime = 2s;
constexpr double kStandingMetres = 1;

}  // namespace

void LapTimer::time_runs() {
  const auto& starts = gates_.start.crossings();
  const auto& finishes = gates_.finish->crossings();
  auto ended = Duration::min();
  std::vector<std::pair<bool, bool>> ways;
  for (const auto& finish : finishes) {
    const auto before = crossings_within(starts, ended, finish.place.at);
    if (before.empty()) continue;
    const auto next = crossings_within(starts, finish.place.at, Duration::max());
    auto& run = add_lap(before.back(), finish, *gates_.finish);
    if (run.sure()) run.doubt = doubt_about_start(before, finish);
    if (run.sure()) {
      run.doubt = doubt_about_finish(crossings_within(
          finishes, run.from, next.empty() ? Duration::max() : next.front().place.at));
    }
    if (run.sure()) run.from_rest = time_from_rest(before.back(), run.metres);
    ways.emplace_back(before.back().leftwards, finish.leftwards);
    ended = finish.place.at;
  }
  for (std::size_t index = 0; index < ways.size(); ++index) {
    auto& run = timing_.laps[index];
    if (run.sure() && 2 * std::ranges::count(ways, ways[index]) <= std::ssize(ways))
      run.doubt = "it crosses a line the other way than other runs do";
  }
  const auto& last = starts.back();
  if (last.place.at > ended && (ways.empty() || last.leftwards == ways.back().first))
    timing_.last_start = last.place.at;

  if (finishes.empty()) return advise_on_uncrossed(*gates_.finish);
  if (ways.empty()) {
    timing_.advice.emplace_back(
        "the car crossed the finish line only before the start line: exchange the two");
    return;
  }
  for (const auto& miss : gates_.finish->misses()) {
    const auto started = crossings_within(starts, Duration::min(), miss.place.at);
    if (started.empty() || miss.leftwards != ways.back().second ||
        std::ranges::count(timing_.laps, started.back().place.at, &Lap::from) > 0)
      continue;
    timing_.advice.push_back(
        fmt::format("at {} the car passed {:.1f} m beyond the finish line's end; draw it longer",
                    clock_text(miss.place.at), gates_.finish->metres_beyond_end(miss)));
    break;
  }
}

std::string LapTimer::doubt_about_start(std::span<const Crossing> starts,
                                        const Crossing& finish) const {
  const auto& gate = gates_.start;
  const auto& start = starts.back();
  if (starts.size() > 1) {
    const auto& earlier = starts.end()[-2];
    if (std::abs(earlier.offset - start.offset) > kTrackWidthMetres &&
        std::abs(earlier.offset) < std::abs(start.offset))
      return "the start line crosses the track twice; draw it shorter";
  }
  for (const auto& miss : crossings_within(gate.misses(), start.place.at, finish.place.at)) {
    // The car came back over the line, turned, and set off beside it.
    if (miss.leftwards != start.leftwards && gate.metres_beyond_end(miss) < kTrackWidthMetres / 2)
      return fmt::format(
          "at {} the car passed {:.1f} m beyond the start line's end; draw it longer",
          clock_text(miss.place.at), gate.metres_beyond_end(miss));
  }
  const auto& places = path_.places();
  for (auto step = start.step; step < finish.step; ++step) {
    const auto& place = places[step];
    if (std::abs(place.point - start.place.point) > kStagingMetres) break;
    if (std::abs(path_.at_time(place.at + kStandingTime).point - place.point) < kStandingMetres) {
      return fmt::format(
          "the car stood {:.1f} m beyond the start line, with the clock running; move the line "
          "ahead of where it stands",
          gate.metres_from(place.point));
    }
  }
  return "";
}

// A receiver cannot tell the 0.3 m that a car stands behind the line from 3 m, and those are worth
// half a second. The time from rest does not depend on where the line was drawn.
std::optional<Duration> LapTimer::time_from_rest(const Crossing& start, double metres) const {
  constexpr double kRestingSpeed = 0.3;
  constexpr Duration kLongestStep = 210ms;
  const auto& places = path_.places();
  for (auto step = start.step; step > 0; --step) {
    const auto& place = places[step];
    if (place.gps_time - places[step - 1].gps_time > kLongestStep ||
        start.place.metres - place.metres > kStagingMetres)
      break;
    if (std::abs(path_.velocity_into(step)) < kRestingSpeed)
      return path_.at_metres(place.metres + metres).gps_time - place.gps_time;
  }
  return std::nullopt;
}

std::string LapTimer::doubt_about_finish(std::span<const Crossing> finishes) const {
  if (finishes.size() < 2) return "";
  const bool better_one_follows =
      std::abs(finishes[1].offset - finishes[0].offset) > kTrackWidthMetres &&
      std::abs(finishes[1].offset) < std::abs(finishes[0].offset);
  return better_one_follows ? "the finish line crosses the track twice; draw it shorter" : "";
}

}  // namespace pitlink
