#include "common/telemetry/timing/gate.h"

#include <fmt/format.h>

namespace pitlink {
namespace {

// A car that stands on the line wanders by less than this. A skidpad's circle is wider.
constexpr double kAwayMetres = 12;
constexpr double kWidestMissMetres = 25;
// A crossing that may be wrong by more than this is not trusted.
constexpr double kMostErrorSeconds = 0.15;
constexpr double kLongestBridgedGapSeconds = 5;
// Of 15 degrees. At a flatter angle, a metre to the side is four along the track.
constexpr double kLeastSine = 0.26;

}  // namespace

Gate::Gate(const StartLine& line, const Plane& plane, std::string name) : name_(std::move(name)) {
  const auto from = plane.point_of(line.from);
  const auto to = plane.point_of(line.to);
  middle_ = (from + to) / 2.0;
  half_length_ = std::abs(to - from) / 2;
  along_ = std::polar(1.0, std::arg(to - from));
}

bool Gate::follow(const Path& path, std::size_t place) {
  if (place == 0) return false;
  const auto& before = path.places()[place - 1];
  const auto& after = path.places()[place];
  // A crossing is judged by the fixes after it too.
  bool changed = !crossings_.empty() && place - crossings_.back().step < 3;
  const double side_before = local(before.point).imag();
  const double side_after = local(after.point).imag();
  if ((side_before < 0) != (side_after < 0)) {
    Crossing crossing{.place = between(before, after, side_before / (side_before - side_after)),
                      .step = place,
                      .leftwards = side_before < 0};
    crossing.offset = local(crossing.place.point).real();
    if (const double beyond = metres_beyond_end(crossing); beyond <= 0) {
      crossing.after_round = been_away_;
      been_away_ = false;
      // Of a standing car's wandering, only the last steps matter.
      const auto count = crossings_.size();
      if (!crossing.after_round && count > 2 && !crossings_[count - 1].after_round &&
          !crossings_[count - 2].after_round)
        crossings_.erase(crossings_.end() - 2);
      crossings_.push_back(crossing);
      changed = true;
    } else if (beyond < kWidestMissMetres) {
      if (!misses_.empty() && std::abs(misses_.back().place.point - crossing.place.point) < 3 &&
          crossing.place.at - misses_.back().place.at < 2s)
        misses_.pop_back();
      misses_.push_back(crossing);
      changed = true;
    }
  }
  if (!been_away_ && std::abs(after.point - crossings_.back().place.point) > kAwayMetres)
    been_away_ = true;
  return changed;
}

double Gate::metres_from(Point point) const {
  const auto seen = local(point);
  return std::hypot(std::max(std::abs(seen.real()) - half_length_, 0.0), seen.imag());
}

std::string Gate::doubt_about(const Crossing& crossing, const Path& path) const {
  const auto& places = path.places();
  const auto step = crossing.step;
  const double seconds = to_seconds(places[step].gps_time - places[step - 1].gps_time);
  const auto across = [&](std::size_t place) {
    return (path.velocity_into(place) * std::conj(along_)).imag();
  };
  const double speed = std::abs(across(step));
  if (seconds > 1.1) {
    // The car is taken to keep its speed between two fixes. The steps beside them show if it did.
    double change = step > 1 ? std::abs(across(step - 1) - across(step)) : 0;
    if (step + 1 < places.size())
      change = std::max(change, std::abs(across(step + 1) - across(step)));
    if (seconds > kLongestBridgedGapSeconds || seconds * change / speed / 4 > kMostErrorSeconds)
      return fmt::format("there was no fix for {:.1f} s at {}", seconds, name_);
  }
  const double whole_speed = std::abs(path.velocity_into(step));
  if (whole_speed > 3 && speed < kLeastSine * whole_speed)
    return fmt::format("{} runs along the track; draw it straight across", name_);
  const double misfit = misfit_metres(crossing, path);
  if (misfit > 1 + 2 * std::pow(seconds, 3) + path.noise_metres() / 2 &&
      misfit > kMostErrorSeconds * speed)
    return fmt::format("the fixes at {} disagree by {:.0f} m", name_, misfit);
  return "";
}

// How far either fix beside the line lies from the parabola through the other three around it.
double Gate::misfit_metres(const Crossing& crossing, const Path& path) const {
  if (crossing.step < 2 || crossing.step + 1 >= path.places().size()) return 0;
  const auto four = std::span(path.places()).subspan(crossing.step - 2, 4);
  std::array<double, 4> spread{1, 1, 1, 1};
  double third_difference = 0;
  for (std::size_t one = 0; one < 4; ++one) {
    for (std::size_t other = 0; other < 4; ++other) {
      if (other != one) spread.at(one) *= to_seconds(four[one].gps_time - four[other].gps_time);
    }
    third_difference += local(four[one].point).imag() / spread.at(one);
  }
  return std::abs(third_difference) * std::min(std::abs(spread[1]), std::abs(spread[2]));
}

bool Gate::within_reach_of_gap(const Path& path, std::size_t place) const {
  const auto& before = path.places()[place - 1];
  const auto& after = path.places()[place];
  const double seconds = to_seconds(after.gps_time - before.gps_time);
  const double by_the_line = metres_from(before.point) + metres_from(after.point);
  // A short gap beside the line hides nothing: there was no time to cross it and come back.
  return seconds > 3 && by_the_line < seconds * std::max(1.2 * path.top_speed(), 10.0);
}

}  // namespace pitlink
