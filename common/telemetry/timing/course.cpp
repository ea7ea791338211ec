#include "common/telemetry/timing/course.h"

#include <fmt/format.h>

#include "proto/note_change.h"

namespace pitlink {
namespace {

// A car may be switched on far from the track, and be carried there.
// A receiver drifts off before it jumps back, or jumps off and drifts back.
constexpr Duration kOffBeforeJump = 5s;
constexpr Duration kOffAfterJump = 5s;
constexpr std::size_t kFixesBetweenLooks = 50;

}  // namespace

void Course::add(const Fix& fix) {
  const auto flaws = path_.flaws().size();
  const auto before = places().size();
  path_.add(fix);
  if (path_.flaws().size() != flaws) timing_.reset();
  const bool restarted = note_change(restarts_, path_.restarts());
  const bool look = before / kFixesBetweenLooks != places().size() / kFixesBetweenLooks;
  if (restarted || before == 0 || (look && gates_for_here() != gates_)) return lay_gates();
  follow_path();
}

void Course::begin_with(const Course& earlier) {
  auto own = std::exchange(path_, earlier.path_);
  restarts_ = path_.restarts();
  for (const auto& place : own.places())
    path_.add({place.at, place.gps_time, own.plane().position_of(place.point)});
  lay_gates();
}

void Course::set_gates(Gates gates, Tracks tracks) {
  wanted_ = std::move(gates);
  tracks_ = std::move(tracks);
  if (gates_for_here() != gates_) lay_gates();
}

Gates Course::gates_for_here() const {
  if (places().empty()) return wanted_;
  const auto here = plane().position_of(places().back().point);
  if (is_near(wanted_, here)) return wanted_;
  // Lines that the car has been timed at stay, wherever it goes next.
  const bool crossed = laid_ && !laid_->start.crossings().empty();
  if (crossed && gates_ == wanted_) return wanted_;
  const auto* track = track_near(tracks_, here);
  if (track == nullptr && crossed) track = track_with(tracks_, gates_);
  return track != nullptr ? track->gates : wanted_;
}

void Course::lay_gates() {
  gates_ = gates_for_here();
  laid_.reset();
  timing_.reset();
  followed_ = 0;
  if (!gates_.start || places().empty()) return;
  laid_ = LaidGates{.start = Gate(*gates_.start, plane(), "the start line")};
  if (gates_.finish) laid_->finish.emplace(*gates_.finish, plane(), "the finish line");
  for (const auto& line : gates_.sectors)
    laid_->sectors.emplace_back(line, plane(),
                                fmt::format("sector line {}", laid_->sectors.size() + 1));
  follow_path();
}

void Course::follow_path() {
  for (; laid_ && followed_ < places().size(); ++followed_) {
    if (laid_->start.follow(path_, followed_)) timing_.reset();
    if (laid_->finish && laid_->finish->follow(path_, followed_)) timing_.reset();
    for (auto& sector : laid_->sectors) sector.follow(path_, followed_);
  }
}

const Timing& Course::timing() const {
  if (!timing_) timing_ = laid_ ? LapTimer(path_, *laid_).time() : Timing{};
  return *timing_;
}

std::optional<Lap> Course::lap_at(Duration at) const {
  const auto& [laps, last_start, advice] = timing();
  if (last_start && at >= *last_start) return Lap{static_cast<int>(laps.size()) + 1, *last_start};
  const auto lap = std::ranges::upper_bound(laps, at, {}, &Lap::to);
  return lap != laps.end() && at >= lap->from ? std::optional(*lap) : std::nullopt;
}

Duration Course::last_start_until(Duration at) const {
  const auto& [laps, last_start, advice] = timing();
  if (last_start && at >= *last_start) return *last_start;
  const auto later = std::ranges::upper_bound(laps, at, {}, &Lap::from);
  return later == laps.begin() ? Duration::min() : later[-1].from;
}

Duration Course::same_place(Duration at, Duration from, const Lap& other,
                            const Course* its_course) const {
  const auto& there = its_course != nullptr ? *its_course : *this;
  const auto& places = there.places();
  // Distance says roughly where to look, since each lap takes its own line. The position decides.
  const auto place = place_at(at);
  const auto point = there.plane().point_of(plane().position_of(place.point));
  const double driven = place.metres - place_at(from).metres;
  const double expected =
      std::min(there.place_at(other.from).metres + driven, there.place_at(other.to).metres);
  const double reach = 30 + driven / 20;
  auto best = other.to;
  double least = INFINITY;
  auto each = std::ranges::lower_bound(places, expected - reach, {}, &Place::metres);
  for (each -= each == places.begin() ? 0 : 1;
       each + 1 < places.end() && each->metres < expected + reach; ++each) {
    if (each[1].at < other.from || each->at > other.to) continue;
    const double share = nearest_on(each->point, each[1].point, point);
    const double apart = std::norm(each->point + (each[1].point - each->point) * share - point);
    if (apart < least) {
      least = apart;
      best = between(*each, each[1], share).at;
    }
  }
  return std::clamp(best, other.from, other.to);
}

bool Course::is_near_jump(Duration at) const {
  return std::ranges::any_of(path_.flaws(), [&](const Path::Flaw& flaw) {
    const auto jumped_at = places()[flaw.place].at;
    return flaw.kind == Path::Flaw::Kind::kJump && at > jumped_at - kOffBeforeJump &&
           at < jumped_at + kOffAfterJump;
  });
}

std::optional<Duration> Course::time_lost(Duration at, Duration from, const Lap& other,
                                          const Course& its_course) const {
  const auto there = same_place(at, from, other, &its_course);
  if (is_near_jump(at) || its_course.is_near_jump(there)) return std::nullopt;
  return (place_at(at).gps_time - place_at(from).gps_time) -
         (its_course.place_at(there).gps_time - its_course.place_at(other.from).gps_time);
}

}  // namespace pitlink
