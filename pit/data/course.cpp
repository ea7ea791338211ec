#include "pit/data/course.h"

#include <cmath>
#include <numbers>
#include <utility>

#include "common/sys/error.h"
#include "common/sys/parse.h"
#include "proto/note_change.h"

namespace pitlink::pit {
namespace {

// A car that stands on the line wanders across it by less than this. A skid pad's circle is wider.
constexpr double kAwayMetres = 12;
constexpr double kShortestLapMetres = 50;
// Back over the line within this, the car has been pushed back and starts again.
constexpr double kLongestPushMetres = 100;
// Over a longer gap between fixes, nobody knows which way the car went.
constexpr Duration kLongestFixGap = 5s;

double cross(Point one, Point other) { return (std::conj(one) * other).imag(); }

/// How far along the stretch the point nearest to `point` lies, from 0 to 1.
double nearest_on(Point from, Point to, Point point) {
  return from == to ? 0 : std::clamp(((point - from) / (to - from)).real(), 0.0, 1.0);
}

Course::Place between(const Course::Place& one, const Course::Place& other, double share) {
  const auto mix = [&](Duration from, Duration to) {
    return from + from_seconds(to_seconds(to - from) * share);
  };
  return {mix(one.at, other.at), mix(one.gps_time, other.gps_time),
          one.point + (other.point - one.point) * share,
          std::lerp(one.metres, other.metres, share)};
}

}  // namespace

Plane::Plane(Position middle)
    : middle_(middle),
      metres_north_(111'200),
      metres_east_(111'320 * std::max(std::cos(middle.latitude * std::numbers::pi / 180), 0.01)) {}

Point Plane::point_of(Position position) const {
  return {std::remainder(position.longitude - middle_.longitude, 360) * metres_east_,
          (position.latitude - middle_.latitude) * metres_north_};
}

Position Plane::position_of(Point point) const {
  return {middle_.latitude + point.imag() / metres_north_,
          std::remainder(middle_.longitude + point.real() / metres_east_, 360)};
}

StartLine StartLine::parse(std::string_view text) {
  const auto degrees =
      parse_numbers(text, 4, "LAT,LON,LAT,LON in degrees, with a point for decimals");
  const StartLine line{{degrees[0], degrees[1]}, {degrees[2], degrees[3]}};
  const double metres = std::abs(Plane(line.from).point_of(line.to));
  const bool fits = metres >= 1 && metres <= 1000;
  if (std::abs(degrees[0]) > 90 || std::abs(degrees[1]) > 180 || !fits)
    fail(
        "must be two places on either side of the track, 1 m to 1 km apart; these are {:.0f} m "
        "apart",
        metres);
  return line;
}

std::string StartLine::text() const {
  return fmt::format("{:.8f},{:.8f},{:.8f},{:.8f}", from.latitude, from.longitude, to.latitude,
                     to.longitude);
}

void Course::add(const Fix& fix) {
  if (places_.empty()) plane_ = Plane(fix.position);
  Place place{fix.at, fix.gps_time, plane_.point_of(fix.position)};
  if (!places_.empty()) {
    if (fix.at <= places_.back().at) return;
    place.metres = places_.back().metres + std::abs(place.point - places_.back().point);
  }
  places_.push_back(place);
  const auto crossings = crossings_.size();
  look_for_crossing(places_.size() - 1);
  if (crossings_.size() != crossings) count_laps();
}

void Course::begin_with(const Course& earlier) {
  Course whole;
  whole.set_line(line_);
  for (const auto* part : {&earlier, static_cast<const Course*>(this)}) {
    for (const auto& place : part->places_)
      whole.add({place.at, place.gps_time, part->plane_.position_of(place.point)});
  }
  *this = std::move(whole);
}

void Course::set_line(const std::optional<StartLine>& line) {
  if (!note_change(line_, line)) return;
  crossings_.clear();
  been_away_ = true;
  for (std::size_t index = 0; index < places_.size(); ++index) look_for_crossing(index);
  count_laps();
}

void Course::look_for_crossing(std::size_t index) {
  if (!line_ || index == 0) return;
  const auto& before = places_[index - 1];
  const auto& after = places_[index];
  const auto from = plane_.point_of(line_->from);
  const auto along = plane_.point_of(line_->to) - from;
  const double side_before = cross(along, before.point - from);
  const double side_after = cross(along, after.point - from);
  const auto gap = after.gps_time - before.gps_time;
  if ((side_before < 0) != (side_after < 0) && gap > 0us && gap <= kLongestFixGap) {
    const auto place = between(before, after, side_before / (side_before - side_after));
    const double share = ((place.point - from) / along).real();
    if (share >= 0 && share <= 1)
      crossings_.push_back({place, side_before < 0, std::exchange(been_away_, false)});
  }
  const auto nearest = from + along * nearest_on(from, from + along, after.point);
  been_away_ = been_away_ || std::abs(after.point - nearest) > kAwayMetres;
}

void Course::count_laps() {
  // The way of the race is the way of most crossings: the car may first be pushed back over the
  // line.
  int votes = 0;
  for (const auto& crossing : crossings_)
    votes += !crossing.after_round ? 0 : crossing.leftwards ? 1 : -1;
  const bool leftwards =
      votes > 0 || (votes == 0 && !crossings_.empty() && crossings_.back().leftwards);
  laps_.clear();
  std::optional<Place> start;
  bool went_round = false;
  for (const auto& crossing : crossings_) {
    went_round = went_round || crossing.after_round;
    const double metres = start ? crossing.place.metres - start->metres : 0;
    if (crossing.leftwards != leftwards) {
      if (metres < kLongestPushMetres) start.reset();
      continue;
    }
    if (start && went_round && metres >= kShortestLapMetres &&
        crossing.place.gps_time > start->gps_time) {
      laps_.push_back({static_cast<int>(laps_.size()) + 1, start->at, crossing.place.at,
                       crossing.place.gps_time - start->gps_time});
    }
    start = crossing.place;
    went_round = false;
  }
  last_start_ = start ? std::optional(start->at) : std::nullopt;
}

std::optional<Lap> Course::lap_at(Duration at) const {
  if (last_start_ && at >= *last_start_)
    return Lap{static_cast<int>(laps_.size()) + 1, *last_start_};
  const auto lap = std::ranges::upper_bound(laps_, at, {}, &Lap::to);
  return lap != laps_.end() && at >= lap->from ? std::optional(*lap) : std::nullopt;
}

Course::Place Course::place_at(Duration at) const {
  const auto after = std::ranges::upper_bound(places_, at, {}, &Place::at);
  if (after == places_.begin()) return places_.front();
  if (after == places_.end()) return places_.back();
  return between(after[-1], *after,
                 to_seconds(at - after[-1].at) / to_seconds(after->at - after[-1].at));
}

Duration Course::same_place(Duration at, Duration from, const Lap& other) const {
  // Distance says roughly where to look, since each lap takes its own line. The position decides.
  const auto place = place_at(at);
  const double driven = place.metres - place_at(from).metres;
  const double expected = std::min(place_at(other.from).metres + driven, place_at(other.to).metres);
  const double reach = 30 + driven / 20;
  auto best = other.to;
  double least = INFINITY;
  auto each = std::ranges::lower_bound(places_, expected - reach, {}, &Place::metres);
  for (each -= each == places_.begin() ? 0 : 1;
       each + 1 < places_.end() && each->metres < expected + reach; ++each) {
    if (each[1].at < other.from || each->at > other.to) continue;
    const auto nearest =
        between(*each, each[1], nearest_on(each->point, each[1].point, place.point));
    if (const double apart = std::abs(nearest.point - place.point); apart < least) {
      least = apart;
      best = nearest.at;
    }
  }
  return std::clamp(best, other.from, other.to);
}

}  // namespace pitlink::pit
