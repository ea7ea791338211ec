// Laps: from the start line round to itself.
#include <fmt/format.h>

#include <numbers>

#include "common/telemetry/timing/lap_timer.h"
#include "common/words/clock_text.h"

namespace pitlink {
namespace {

constexpr double kShortestLapMetres = 40;
// Back over the line within this, the car has been pushed back and starts again.
constexpr double kLongestPushMetres = 100;
// The skidpad's lane runs from 48 to 67 m.
constexpr double kLongestSkidpadLapMetres = 85;

}  // namespace

void LapTimer::time_laps() {
  const auto& usual = usual_crossing();
  const auto crossings = crossings_that_count(usual);
  const Crossing* start = nullptr;
  bool went_round = false;
  for (const auto& crossing : crossings) {
    went_round = went_round || crossing.after_round;
    const double metres = start != nullptr ? crossing.place.metres - start->place.metres : 0;
    if (crossing.leftwards != usual.leftwards) {
      // A car that has been away, and is going forwards, is on a hairpin's other leg.
      const bool same_spot = start != nullptr && std::abs(crossing.offset - start->offset) < 5;
      if (metres < kLongestPushMetres && (same_spot || !went_round)) start = nullptr;
      continue;
    }
    if (start != nullptr && went_round && metres >= kShortestLapMetres) {
      auto& lap = add_lap(*start, crossing, gates_.start);
      lap.turn = turn_of(*start, crossing);
      if (lap.sure()) lap.doubt = doubt_from_misses(*start, crossing);
      const double aside = std::abs(crossing.offset - usual.offset);
      if (lap.sure() && &crossing == &crossings.back() && aside > kTrackWidthMetres) {
        lap.doubt = fmt::format(
            "it ends {:.0f} m along the start line from the usual place; draw the line shorter if "
            "that is another part of the track",
            aside);
      }
    }
    start = &crossing;
    went_round = false;
  }
  if (start != nullptr) timing_.last_start = start->place.at;
  time_laps_the_other_way(crossings, usual);
  advise_on_lost_laps(usual);
}

// A hairpin's other leg is crossed in turn with the line, and so makes no such lap.
void LapTimer::time_laps_the_other_way(std::span<const Crossing> crossings, const Crossing& usual) {
  auto& laps = timing_.laps;
  const auto usual_laps = std::exchange(laps, {});
  for (std::size_t index = 1; index < crossings.size(); ++index) {
    const auto& from = crossings[index - 1];
    const auto& to = crossings[index];
    if (from.leftwards == usual.leftwards || to.leftwards == usual.leftwards || !to.after_round ||
        to.place.metres - from.place.metres < kShortestLapMetres)
      continue;
    auto& lap = add_lap(from, to, gates_.start);
    // The same sectors the other way round are other sectors.
    lap.sectors.clear();
    if (lap.sure()) lap.doubt = doubt_from_misses(from, to);
    if (&to == &crossings.back()) timing_.last_start = to.place.at;
  }
  const auto other_laps = std::exchange(laps, usual_laps);
  if (other_laps.empty()) return;
  std::erase_if(laps, [&](const Lap& lap) {
    return std::ranges::any_of(
        other_laps, [&](const Lap& other) { return other.from > lap.from && other.to < lap.to; });
  });
  laps.insert(laps.end(), other_laps.begin(), other_laps.end());
  std::ranges::sort(laps, {}, &Lap::from);
  if (timing_.last_start < laps.back().to) timing_.last_start.reset();
  for (int number = 0; auto& lap : laps) {
    lap.number = ++number;
    if (lap.turn == Lap::Turn::kNone)
      lap.direction = area_within(lap) > 0 ? "anticlockwise" : "clockwise";
  }
}

// Above 0 for a lap that turns left.
double LapTimer::area_within(const Lap& lap) const {
  const auto& places = path_.places();
  const auto start = path_.at_time(lap.from).point;
  double area = 0;
  for (auto place = std::ranges::upper_bound(places, lap.from, {}, &Place::at);
       place + 1 < places.end() && place[1].at < lap.to; ++place)
    area += (std::conj(place->point - start) * (place[1].point - start)).imag() / 2;
  return area;
}

// The race goes the way of most crossings, and at their place: the car may first be pushed back
// over the line, and a line that is too long reaches other parts of the track.
const Crossing& LapTimer::usual_crossing() const {
  const auto& crossings = gates_.start.crossings();
  std::array<std::vector<double>, 2> offsets;
  for (const auto& crossing : crossings) {
    if (crossing.after_round) offsets.at(crossing.leftwards ? 1 : 0).push_back(crossing.offset);
  }
  for (auto& one_way : offsets) std::ranges::sort(one_way);
  const auto company = [&](const Crossing& crossing) {
    const auto& one_way = offsets.at(crossing.leftwards ? 1 : 0);
    return std::ranges::upper_bound(one_way, crossing.offset + kTrackWidthMetres / 2) -
           std::ranges::lower_bound(one_way, crossing.offset - kTrackWidthMetres / 2);
  };
  const auto* usual = &crossings.front();
  for (const auto& crossing : crossings) {
    // Two places that are crossed once a lap differ by one at most. The middle is then the one.
    const auto lead = company(crossing) - company(*usual);
    const double further = std::abs(crossing.offset) - std::abs(usual->offset);
    const bool elsewhere = std::abs(crossing.offset - usual->offset) > kTrackWidthMetres / 2;
    if (elsewhere && std::abs(lead) <= 1 && std::abs(further) > 2 ? further < 0 : lead >= 0)
      usual = &crossing;
  }
  return *usual;
}

std::vector<Crossing> LapTimer::crossings_that_count(const Crossing& usual) {
  const auto is_aside = [&](const Crossing& crossing) {
    return std::abs(crossing.offset - usual.offset) > kTrackWidthMetres;
  };
  std::vector<const Crossing*> forwards;
  for (const auto& crossing : gates_.start.crossings()) {
    if (crossing.leftwards == usual.leftwards && crossing.after_round)
      forwards.push_back(&crossing);
  }
  // A pit lane beside the track ends a lap like any other. Another part of the track does not.
  const auto ends_a_lap = [&](const Crossing& crossing) {
    const auto found = std::ranges::find(forwards, &crossing);
    if (found == forwards.end()) return false;
    if (forwards.size() < 3) return found != forwards.begin();
    const auto middle = std::clamp(found, forwards.begin() + 1, forwards.end() - 2);
    return is_same_lap_twice(middle[-1]->place, middle[0]->place, middle[1]->place);
  };
  std::vector<Crossing> counted;
  double furthest = 0;
  bool went_round = false;
  for (const auto& crossing : gates_.start.crossings()) {
    went_round = went_round || crossing.after_round;
    if (is_aside(crossing) && !ends_a_lap(crossing)) {
      furthest = std::max(furthest, std::abs(crossing.offset - usual.offset));
      continue;
    }
    counted.emplace_back(crossing).after_round = went_round;
    went_round = false;
  }
  if (furthest > 0) {
    timing_.advice.push_back(fmt::format(
        "the start line also crosses the track {:.0f} m from where it times; draw it shorter",
        furthest));
  }
  return counted;
}

bool LapTimer::is_same_lap_twice(const Place& first, const Place& second,
                                 const Place& third) const {
  const double one = second.metres - first.metres;
  const double other = third.metres - second.metres;
  if (std::min(one, other) < 0.75 * std::max(one, other)) return false;
  const auto apart = path_.at_metres(first.metres + one / 2).point -
                     path_.at_metres(second.metres + other / 2).point;
  return std::abs(apart) < 20 + std::abs(one - other) + one / 50;
}

std::string LapTimer::doubt_from_misses(const Crossing& from, const Crossing& to) const {
  const auto& gate = gates_.start;
  for (const auto& miss : crossings_within(gate.misses(), from.place.at, to.place.at)) {
    const double driven = miss.place.metres - from.place.metres;
    if (miss.leftwards != to.leftwards || driven < kShortestLapMetres) continue;
    // What follows the miss repeats what followed the start, for however many laps were missed.
    if (to.place.metres - miss.place.metres < 0.75 * driven) continue;
    if (is_same_lap_twice(from.place, miss.place, path_.at_metres(miss.place.metres + driven))) {
      return fmt::format(
          "at {} the car passed {:.1f} m beyond the start line's end; draw it longer",
          clock_text(miss.place.at), gate.metres_beyond_end(miss));
    }
  }
  return "";
}

// Before the first lap and after the last, a crossing that was lost leaves no lap to doubt.
void LapTimer::advise_on_lost_laps(const Crossing& usual) {
  const auto& gate = gates_.start;
  const auto& laps = timing_.laps;
  const auto first = laps.empty() ? timing_.last_start.value_or(usual.place.at) : laps.front().from;
  const auto last = timing_.last_start.value_or(laps.empty() ? first : laps.back().to);
  for (const auto& miss : gate.misses()) {
    const bool outside = miss.place.at < first || miss.place.at > last;
    if (!outside || miss.leftwards != usual.leftwards ||
        std::abs(miss.offset - usual.offset) > kTrackWidthMetres)
      continue;
    timing_.advice.push_back(
        fmt::format("at {} the car passed {:.1f} m beyond the start line's end; draw it longer",
                    clock_text(miss.place.at), gate.metres_beyond_end(miss)));
    break;
  }
  for (const auto& flaw : path_.flaws()) {
    const auto& before = path_.places()[flaw.place - 1];
    const auto& after = path_.places()[flaw.place];
    if (flaw.kind != Path::Flaw::Kind::kGap || (after.at > first && before.at < last) ||
        !gate.within_reach_of_gap(path_, flaw.place))
      continue;
    timing_.advice.push_back(fmt::format("there was no fix for {:.1f} s from {}; a lap may be lost",
                                         to_seconds(after.gps_time - before.gps_time),
                                         clock_text(before.at)));
    break;
  }
}

Lap::Turn LapTimer::turn_of(const Crossing& from, const Crossing& to) const {
  const double metres = to.place.metres - from.place.metres;
  if (metres > kLongestSkidpadLapMetres) return Lap::Turn::kNone;
  const double area = area_within({.from = from.place.at, .to = to.place.at});
  const double circle = metres * metres / (4 * std::numbers::pi);
  if (std::abs(area) < circle / 2) return Lap::Turn::kNone;
  return area > 0 ? Lap::Turn::kLeft : Lap::Turn::kRight;
}

}  // namespace pitlink
