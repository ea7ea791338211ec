// The lines at which a car is timed, and the tracks that the pit remembers them by. Any thread.
#pragma once

#include <memory>
#include <vector>

#include <nlohmann/json_fwd.hpp>

#include "common/sys/file.h"
#include "common/telemetry/timing/plane.h"

namespace pitlink {

constexpr std::size_t kMostSectorLines = 20;

/// Any line across the track: the start's, the finish's or a sector's.
struct StartLine {
  Position from;
  Position to;

  /// From LAT,LON,LAT,LON. Throws unless that is a line of 1 m to 1 km.
  [[nodiscard]] static StartLine parse(std::string_view text);
  [[nodiscard]] std::string text() const;
  bool operator==(const StartLine&) const = default;
};

struct Gates {
  std::optional<StartLine> start;
  std::optional<StartLine> finish;  ///< With one, the car makes runs from the start to here.
  std::vector<StartLine> sectors;

  /// Whether they time alike: a file keeps a line only to the millimetre.
  [[nodiscard]] bool same_as(const Gates& other) const;
  bool operator==(const Gates&) const = default;
};

struct SavedTrack {
  struct Step {
    Duration at{};  ///< Since the lap began.
    Position position;
  };

  std::string name;
  Gates gates;
  Duration best{};         ///< 0 while there is no best lap.
  std::vector<Step> path;  ///< Of that lap.
};

/// The one last driven comes first. Null for none.
using Tracks = std::shared_ptr<const std::vector<SavedTrack>>;

/// Whether a car at `position` may be on the track of these gates.
[[nodiscard]] bool is_near(const Gates& gates, Position position);
/// Null when none has these gates.
[[nodiscard]] const SavedTrack* track_with(const Tracks& tracks, const Gates& gates);
/// Of those near, the one last driven. Null when there is none.
[[nodiscard]] const SavedTrack* track_near(const Tracks& tracks, Position position);

/// tracks.json, beside the pit's other settings.
[[nodiscard]] fs::path usual_tracks_file();
/// None when there is no file. Throws on one that is damaged.
[[nodiscard]] std::vector<SavedTrack> read_tracks(const fs::path& file);
void write_tracks(const fs::path& file, const std::vector<SavedTrack>& tracks);

/// The member "tracks" of that file, which an outing's layout has too. Throws on a damaged one.
[[nodiscard]] std::vector<SavedTrack> parse_tracks(const nlohmann::json& holder);
[[nodiscard]] nlohmann::json tracks_json(const std::vector<SavedTrack>& tracks);

}  // namespace pitlink
