#include "common/telemetry/timing/track_record.h"

#include <fmt/format.h>

namespace pitlink {
namespace {

constexpr Duration kRecordStep = 200ms;
constexpr int kMostRecordSteps = 2000;
// The fixes just after a lap can still cast doubt on it.
constexpr Duration kSettlingTime = 1s;

std::vector<SavedTrack::Step> steps_of(const Course& course, const Lap& lap) {
  const auto length = lap.to - lap.from;
  const auto count = std::clamp<std::int64_t>(length / kRecordStep, 2, kMostRecordSteps);
  std::vector<SavedTrack::Step> steps;
  for (std::int64_t step = 0; step <= count; ++step) {
    const auto place = course.place_at(lap.from + length * step / count);
    steps.push_back({lap.time * step / count, course.plane().position_of(place.point)});
  }
  return steps;
}

}  // namespace

std::optional<TrackRecord> TrackRecord::of(const SavedTrack& track) {
  if (track.best <= 0us) return std::nullopt;
  TrackRecord record{.lap = {.to = track.best, .time = track.best}};
  for (const auto& step : track.path) record.course.add({step.at, step.at, step.position});
  if (record.course.places().size() < 2) return std::nullopt;
  return record;
}

std::optional<SavedTrack> track_to_save(const Course& course, const Tracks& saved) {
  const auto& laps = course.laps();
  if (laps.empty()) return std::nullopt;
  const auto* best = summarise(laps).best;
  if (best != nullptr && course.places().back().at - best->to < kSettlingTime) return std::nullopt;
  const auto* known = track_with(saved, course.gates());
  const bool has_record = known != nullptr && known->best > 0us;
  const bool disowned = has_record && std::ranges::any_of(laps, [&](const Lap& lap) {
                          return !lap.sure() && lap.time == known->best;
                        });
  const bool beaten = best != nullptr && (!has_record || best->time < known->best);
  if (!beaten && (!disowned || (best != nullptr && best->time == known->best))) return std::nullopt;
  const auto start = course.line()->from;
  return SavedTrack{
      .name = known != nullptr
                  ? known->name
                  : fmt::format("Track at {:.4f}, {:.4f}", start.latitude, start.longitude),
      .gates = course.gates(),
      .best = best != nullptr ? best->time : 0us,
      .path = best != nullptr ? steps_of(course, *best) : std::vector<SavedTrack::Step>()};
}

}  // namespace pitlink
