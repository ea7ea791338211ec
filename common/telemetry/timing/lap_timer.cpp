#include "common/telemetry/timing/lap_timer.h"

#include <fmt/format.h>

#include "common/words/clock_text.h"

namespace pitlink {
namespace {

constexpr double kShortestShareOfUsual = 0.7;
constexpr double kLongestShareOfUsual = 1.8;

Duration time_of(const Crossing& crossing) { return crossing.place.at; }

}  // namespace

std::span<const Crossing> crossings_within(std::span<const Crossing> crossings, Duration from,
                                           Duration to) {
  const auto first = std::ranges::upper_bound(crossings, from, {}, time_of);
  return {first, std::ranges::lower_bound(first, crossings.end(), to, {}, time_of)};
}

Timing LapTimer::time() {
  if (gates_.start.crossings().empty()) {
    advise_on_uncrossed(gates_.start);
    return std::move(timing_);
  }
  if (gates_.finish) {
    time_runs();
  } else {
    time_laps();
  }
  doubt_odd_lengths();
  for (const auto& sector : gates_.sectors) {
    if (sector.crossings().empty() && !timing_.laps.empty()) advise_on_uncrossed(sector);
  }
  return std::move(timing_);
}

Lap& LapTimer::add_lap(const Crossing& from, const Crossing& to, const Gate& end) {
  auto doubt = gates_.start.doubt_about(from, path_);
  if (doubt.empty()) doubt = end.doubt_about(to, path_);
  if (doubt.empty()) doubt = doubt_from_flaws(from, to);
  return timing_.laps.emplace_back(Lap{.number = static_cast<int>(timing_.laps.size()) + 1,
                                       .from = from.place.at,
                                       .to = to.place.at,
                                       .time = to.place.gps_time - from.place.gps_time,
                                       .doubt = std::move(doubt),
                                       .sectors = sectors_of(from, to),
                                       .metres = to.place.metres - from.place.metres});
}

std::string LapTimer::doubt_from_flaws(const Crossing& from, const Crossing& to) const {
  const auto& flaws = path_.flaws();
  // Flaws are in order to within a place.
  auto flaw = std::ranges::lower_bound(flaws, from.step - 1, {}, &Path::Flaw::place);
  for (; flaw != flaws.end() && flaw->place <= to.step + 1; ++flaw) {
    if (flaw->place < from.step || flaw->place > to.step) continue;
    const auto& before = path_.places()[flaw->place - 1];
    if (flaw->kind == Path::Flaw::Kind::kJump) {
      if (is_back_on_its_path(from, to)) continue;
      return fmt::format("the position jumped by {:.0f} m at {}", flaw->metres,
                         clock_text(before.at));
    }
    if (flaw->kind == Path::Flaw::Kind::kClock)
      return fmt::format("the receiver's clock jumped at {}", clock_text(before.at));
    if (flaw->place == from.step || flaw->place == to.step) continue;
    if (gates_.start.within_reach_of_gap(path_, flaw->place) ||
        (gates_.finish && gates_.finish->within_reach_of_gap(path_, flaw->place))) {
      return fmt::format(
          "there was no fix for {:.1f} s from {}, in which the car may have crossed the line",
          to_seconds(path_.places()[flaw->place].gps_time - before.gps_time),
          clock_text(before.at));
    }
  }
  return "";
}

// Jumps leave the time right if the receiver puts the track in the same place at both ends of the
// lap. It does when the path after the last jump lies on the path of a lap before.
bool LapTimer::is_back_on_its_path(const Crossing& from, const Crossing& to) const {
  constexpr int kSamples = 24;
  constexpr double kMargin = 30;
  const auto& places = path_.places();
  // In metres driven: the stretch without jumps around the lap's start, and that around its end.
  std::pair before(0.0, to.place.metres);
  std::pair after(from.place.metres, places.back().metres);
  double jumped = 0;
  for (const auto& flaw : path_.flaws()) {
    if (flaw.kind != Path::Flaw::Kind::kJump) continue;
    const double left_at = places[flaw.place - 1].metres;
    const double landed_at = places[flaw.place].metres;
    if (flaw.place < from.step) before.first = landed_at;
    if (flaw.place >= from.step) before.second = std::min(before.second, left_at);
    if (flaw.place <= to.step) after.first = std::max(after.first, landed_at);
    if (flaw.place > to.step) after.second = std::min(after.second, left_at);
    if (flaw.place >= from.step && flaw.place <= to.step) jumped += landed_at - left_at;
  }
  const double length = to.place.metres - from.place.metres;
  const double first = std::max(after.first, before.first + length) + kMargin + jumped;
  const double last = std::min(after.second, before.second + length) - kMargin - jumped;
  if (gates_.finish || before.second < from.place.metres + kMargin ||
      after.first > to.place.metres - kMargin || last - first < std::min(length / 2, 300.0))
    return false;
  double off = 0;
  for (int sample = 0; sample < kSamples; ++sample) {
    const double metres = std::lerp(first, last, sample / (kSamples - 1.0));
    const double reach = kMargin + jumped;
    off += path_.metres_off(path_.at_metres(metres).point, metres - length - reach,
                            metres - length + reach);
  }
  return off / kSamples < 2;
}

std::vector<Duration> LapTimer::sectors_of(const Crossing& from, const Crossing& to) const {
  if (gates_.sectors.empty()) return {};
  std::vector<Duration> ends;
  for (const auto& gate : gates_.sectors) {
    const auto crossings = crossings_within(gate.crossings(), from.place.at, to.place.at);
    // A line that is too long reaches other parts of the track, with its ends.
    const auto meant = std::ranges::min_element(
        crossings, {}, [](const Crossing& crossing) { return std::abs(crossing.offset); });
    if (meant == crossings.end() || !gate.doubt_about(*meant, path_).empty()) return {};
    ends.push_back(meant->place.gps_time);
  }
  // They count in the order in which the car passes them.
  std::ranges::sort(ends);
  ends.push_back(to.place.gps_time);
  std::vector<Duration> sectors;
  auto began = from.place.gps_time;
  for (const auto end : ends) {
    sectors.push_back(end - began);
    began = end;
  }
  return sectors;
}

void LapTimer::doubt_odd_lengths() {
  std::vector<double> lengths;
  for (const auto& lap : timing_.laps) {
    if (lap.sure()) lengths.push_back(lap.metres);
  }
  if (lengths.size() < 2) return;
  std::ranges::sort(lengths);
  // Of two that differ so much, nobody can say which is right.
  const double lower = lengths[(lengths.size() - 1) / 2];
  const double upper = lengths[lengths.size() / 2];
  for (auto& lap : timing_.laps) {
    const bool too_short = lap.metres < kShortestShareOfUsual * upper;
    if (!lap.sure() || (!too_short && lap.metres <= kLongestShareOfUsual * lower)) continue;
    lap.doubt = fmt::format("it is {:.0f} m long, and {} {:.0f} m", lap.metres,
                            lengths.size() == 2 ? "the other is" : "a usual one is",
                            too_short ? upper : lower);
  }
}

void LapTimer::advise_on_uncrossed(const Gate& gate) {
  if (gate.misses().empty())
    return timing_.advice.push_back(fmt::format("the car never crossed {}", gate.name()));
  double nearest = INFINITY;
  for (const auto& miss : gate.misses()) nearest = std::min(nearest, gate.metres_beyond_end(miss));
  timing_.advice.push_back(
      fmt::format("the car never crossed {}, but passed {:.1f} m beyond its end: draw it longer",
                  gate.name(), nearest));
}

}  // namespace pitlink
