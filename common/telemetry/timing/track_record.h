// The best lap that the pit remembers for the track that the car is on. Not thread-safe.
#pragma once

#include "common/telemetry/timing/course.h"

namespace pitlink {

/// A saved track's best lap, in the form that laps are compared in.
struct TrackRecord {
  Course course;
  Lap lap;

  /// Empty for a track without a best lap.
  [[nodiscard]] static std::optional<TrackRecord> of(const SavedTrack& track);
};

/// The course's track, if it has news for the saved ones: a better lap, or that the saved one was
/// this course's and has turned out unsure.
[[nodiscard]] std::optional<SavedTrack> track_to_save(const Course& course, const Tracks& saved);

}  // namespace pitlink
