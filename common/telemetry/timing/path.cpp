#include "common/telemetry/timing/path.h"

namespace pitlink {
namespace {

// More than any tyre gives, in metres a second squared.
constexpr double kMostAcceleration = 25;
constexpr double kLeastToleranceMetres = 3;
// Fixes that stay off the path for this long are where the receiver now thinks the car is.
constexpr Duration kLongestStray = 2s;
// A receiver that has lost its fix may repeat the last position.
constexpr Duration kLongestRepeat = 5s;
constexpr double kMovingSpeed = 3;
// A serial line delays a sentence by less than this, so a larger difference is the clock's.
constexpr Duration kClockSlack = 2s;
// A receiver at 1 Hz has no gaps.
constexpr Duration kLongestStep = 1100ms;
constexpr std::size_t kFixesToJudgeNoise = 9;
constexpr double kMostNoiseMetres = 5;
constexpr double kOtherVenueMetres = 5000;

double seconds_between(const Place& one, const Place& other) {
  return to_seconds(other.gps_time - one.gps_time);
}

/// How far each of these places usually lies from where the two before it point to.
double usual_miss(std::span<const Place> places) {
  std::vector<double> misses(places.size() - 2);
  for (std::size_t index = 0; index < misses.size(); ++index) {
    const auto three = places.subspan(index, 3);
    const auto velocity = (three[1].point - three[0].point) / seconds_between(three[0], three[1]);
    misses[index] =
        std::abs(three[2].point - three[1].point - velocity * seconds_between(three[1], three[2]));
  }
  std::ranges::sort(misses);
  return misses[misses.size() / 2];
}

}  // namespace

Place between(const Place& one, const Place& other, double share) {
  const auto mix = [&](Duration from, Duration to) {
    return from + from_seconds(to_seconds(to - from) * share);
  };
  return {mix(one.at, other.at), mix(one.gps_time, other.gps_time),
          one.point + (other.point - one.point) * share,
          std::lerp(one.metres, other.metres, share)};
}

void Path::add(const Fix& fix) {
  const auto heard = with_even_clock(fix);
  if (!heard) return;
  if (places_.empty()) return accept(*heard);
  if (is_repeat(heard->fix)) return;
  const auto& last = places_.back();
  const double seconds = to_seconds(heard->fix.gps_time - last.gps_time);
  const double miss = std::abs(plane_.point_of(fix.position) - last.point - velocity_ * seconds);
  // The first step has no speed to go by, and only has to be one that a vehicle can make.
  const double allowed =
      places_.size() == 1 ? 100 * seconds + 10 : tolerance(seconds, step_seconds_);
  if (miss <= allowed && !follows_held(heard->fix, miss)) {
    if (places_.size() > 1 && held_.empty() && seconds < 2 * step_seconds_)
      noise_metres_ += (miss - noise_metres_) / std::min(static_cast<double>(places_.size()), 30.0);
    strays_ += static_cast<int>(held_.size());
    held_.clear();
    return accept(*heard);
  }
  held_.push_back(*heard);
  if (held_.size() >= 3 && heard->fix.gps_time - held_.front().fix.gps_time >= kLongestStray)
    give_in();
}

std::optional<Path::Heard> Path::with_even_clock(Fix fix) {
  fix.gps_time += clock_offset_;
  if (last_heard_) {
    const auto passed = fix.at - last_heard_->at;
    const auto told = fix.gps_time - last_heard_->gps_time;
    // In a log with no clock but the receiver's, time stands still where that one steps back.
    const bool moved = plane_.point_of(fix.position) != plane_.point_of(last_heard_->position);
    if (passed == 0us && told == 0us && moved) clock_jumped_ = true;
    if (passed <= 0us || (told <= 0us && told > -500ms)) return std::nullopt;
    if (told < 0us || std::chrono::abs(told - passed) > kClockSlack) {
      clock_offset_ += passed - told;
      fix.gps_time += passed - told;
      clock_jumped_ = true;
    }
  }
  last_heard_ = fix;
  return Heard{fix, clock_jumped_};
}

bool Path::is_repeat(const Fix& fix) const {
  const double speed = std::abs(velocity_);
  if (speed <= kMovingSpeed || plane_.point_of(fix.position) != places_.back().point) return false;
  const bool can_have_stopped = speed < kMostAcceleration / 2 * step_seconds_;
  return !can_have_stopped || fix.gps_time - places_.back().gps_time < kLongestRepeat;
}

double Path::tolerance(double seconds, double seconds_before) const {
  return kLeastToleranceMetres + 4 * noise_metres_ +
         kMostAcceleration / 2 * seconds * (seconds + seconds_before);
}

// The tolerance widens with each fix that is held, and would soon let in one that is as far off.
bool Path::follows_held(const Fix& fix, double miss_metres) const {
  if (held_.empty()) return false;
  const auto& held = held_.back().fix;
  const auto step = plane_.point_of(fix.position) - plane_.point_of(held.position);
  const double seconds = to_seconds(fix.gps_time - held.gps_time);
  if (held_.size() == 1) return std::abs(step - velocity_ * seconds) < miss_metres;
  const auto& before = held_.end()[-2].fix;
  const double seconds_before = to_seconds(held.gps_time - before.gps_time);
  const auto velocity =
      (plane_.point_of(held.position) - plane_.point_of(before.position)) / seconds_before;
  return std::abs(step - velocity * seconds) < tolerance(seconds, seconds_before);
}

void Path::give_in() {
  const auto held = std::exchange(held_, {});
  // Many fixes that do not even fit each other show that the receiver is noisier than was thought.
  if (held.size() >= kFixesToJudgeNoise) {
    std::vector<Place> places(held.size());
    std::ranges::transform(held, places.begin(), [&](const Heard& heard) {
      return Place{heard.fix.at, heard.fix.gps_time, plane_.point_of(heard.fix.position)};
    });
    noise_metres_ = std::max(noise_metres_, std::min(usual_miss(places), kMostNoiseMetres));
  }
  const auto first = plane_.point_of(held[0].fix.position);
  const auto last = places_.back();
  const bool barely_begun = places_.size() < 3 || last.metres < 50;
  if (barely_begun && (places_.size() < 3 || std::abs(first - last.point) > kOtherVenueMetres)) {
    places_.clear();
    flaws_.clear();
    top_speed_ = 0;
    ++restarts_;
  } else {
    // A sharp change of speed is no jump: the held fixes then lead back to the path.
    const double seconds = to_seconds(held[0].fix.gps_time - last.gps_time);
    const double next_seconds = to_seconds(held[1].fix.gps_time - held[0].fix.gps_time);
    const auto velocity = (plane_.point_of(held[1].fix.position) - first) / next_seconds;
    if (std::abs(first - velocity * seconds - last.point) > tolerance(seconds, next_seconds)) {
      flaws_.push_back({.kind = Flaw::Kind::kJump,
                        .place = places_.size(),
                        .metres = std::abs(first - last.point - velocity_ * seconds)});
    }
  }
  const auto before = std::pair(velocity_, top_speed_);
  accept(held[0]);
  if (places_.size() > 1) std::tie(velocity_, top_speed_) = before;
  for (std::size_t index = 1; index < held.size(); ++index) {
    const double seconds = to_seconds(held[index].fix.gps_time - places_.back().gps_time);
    const auto expected = places_.back().point + velocity_ * seconds;
    const double miss = std::abs(plane_.point_of(held[index].fix.position) - expected);
    if (index > 1 && miss > tolerance(seconds, step_seconds_))
      flaws_.push_back({.kind = Flaw::Kind::kJump, .place = places_.size(), .metres = miss});
    accept(held[index]);
  }
}

void Path::accept(const Heard& heard) {
  if (places_.empty()) {
    plane_ = Plane(heard.fix.position);
    velocity_ = {};
  }
  Place place{heard.fix.at, heard.fix.gps_time, plane_.point_of(heard.fix.position)};
  if (!places_.empty()) {
    const auto& last = places_.back();
    place.metres = last.metres + std::abs(place.point - last.point);
    if (heard.clock_jumped && clock_jumped_) flaws_.push_back({Flaw::Kind::kClock, places_.size()});
    if (place.gps_time - last.gps_time > kLongestStep)
      flaws_.push_back({Flaw::Kind::kGap, places_.size()});
    step_seconds_ = seconds_between(last, place);
    const auto velocity = (place.point - last.point) / step_seconds_;
    // Two steps in a row, so that no single fix sets it.
    top_speed_ = std::max(top_speed_, std::min(std::abs(velocity), std::abs(velocity_)));
    velocity_ = velocity;
  }
  clock_jumped_ = clock_jumped_ && !heard.clock_jumped;
  places_.push_back(place);
  note_stall();
}

// A log with no clock but the receiver's shows a leap of that clock as a long step in which a fast
// car hardly moves.
void Path::note_stall() {
  if (places_.size() < 4) return;
  const auto place = places_.size() - 2;
  const double seconds = seconds_between(places_[place - 1], places_[place]);
  const auto before = velocity_into(place - 1);
  const auto after = velocity_into(place + 1);
  const double speed = std::min(std::abs(before), std::abs(after));
  const double usual = seconds_between(places_[place - 2], places_[place - 1]);
  const double unexplained = seconds - std::abs(velocity_into(place)) * seconds / speed;
  if (speed > kMovingSpeed && seconds > 1.8 * usual && unexplained > 0.8 &&
      unexplained > 0.45 * seconds && std::abs(before - after) < speed / 2)
    flaws_.push_back({Flaw::Kind::kClock, place});
}

Point Path::velocity_into(std::size_t place) const {
  if (place == 0 || place >= places_.size()) return {};
  return (places_[place].point - places_[place - 1].point) /
         seconds_between(places_[place - 1], places_[place]);
}

double Path::metres_off(Point point, double from_metres, double to_metres) const {
  double least = INFINITY;
  auto each = std::ranges::lower_bound(places_, from_metres, {}, &Place::metres);
  for (; each + 1 < places_.end() && each->metres < to_metres; ++each) {
    const auto step = each[1].point - each->point;
    least = std::min(least, std::abs(each->point +
                                     step * nearest_on(each->point, each[1].point, point) - point));
  }
  return least;
}

Place Path::at_time(Duration at) const {
  const auto after = std::ranges::upper_bound(places_, at, {}, &Place::at);
  if (after == places_.begin()) return places_.front();
  if (after == places_.end()) return places_.back();
  return between(after[-1], *after,
                 to_seconds(at - after[-1].at) / to_seconds(after->at - after[-1].at));
}

Place Path::at_metres(double metres) const {
  const auto after = std::ranges::upper_bound(places_, metres, {}, &Place::metres);
  if (after == places_.begin()) return places_.front();
  if (after == places_.end()) return places_.back();
  return between(after[-1], *after,
                 (metres - after[-1].metres) / (after->metres - after[-1].metres));
}

}  // namespace pitlink
