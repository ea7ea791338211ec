#include "pit/outings/analysis/lap_match.h"

namespace pitlink::pit {

LapMatch::LapMatch(const Course& course, const Lap& lap, const Course& other_course,
                   const Lap& other)
    : lap_(lap) {
  const auto length = lap.to - lap.from;
  const auto steps = std::clamp<std::int64_t>(length / 50ms, 20, 3000);
  auto there = other.from;
  for (std::int64_t step = 0; step <= steps; ++step) {
    const auto at = lap.from + length * step / steps;
    // The lines are the same place by definition, and the other lap never runs backwards.
    if (step > 0) there = std::max(there, course.same_place(at, lap.from, other, &other_course));
    if (step == steps) there = other.to;
    other_times_.push_back(there);
    auto lost = course.time_lost(at, lap.from, other, other_course);
    if (step == 0) lost = 0us;
    if (step == steps) lost = lap.time - other.time;
    if (lost)
      time_lost_.add({at, to_seconds(*lost)}, Arrival::kInOrder,
                     step == steps ? at : at + length / steps + 1ms);
  }
}

std::optional<Duration> LapMatch::other_at(Duration at) const {
  if (at < lap_.from || at > lap_.to) return std::nullopt;
  if (at == lap_.to) return other_times_.back();
  const double place = to_seconds(at - lap_.from) / to_seconds(lap_.to - lap_.from) *
                       static_cast<double>(other_times_.size() - 1);
  const auto step = std::min(static_cast<std::size_t>(place), other_times_.size() - 2);
  return other_times_[step] + from_seconds(to_seconds(other_times_[step + 1] - other_times_[step]) *
                                           (place - static_cast<double>(step)));
}

}  // namespace pitlink::pit
