#include "common/telemetry/timing/track.h"

#include "common/sys/error.h"
#include "common/sys/machine.h"
#include "common/sys/parse.h"
#include "proto/json.h"

namespace pitlink {
namespace {

constexpr int kTracksFormat = 1;
// No part of a Formula Student track, nor its paddock, is further from the start.
constexpr double kSameVenueMetres = 1500;

std::string text_of(const Gates& gates) {
  auto text = (gates.start ? gates.start->text() : "") + ";";
  text += gates.finish ? gates.finish->text() : "";
  for (const auto& sector : gates.sectors) text += ";" + sector.text();
  return text;
}

// One text for the whole path, since a JSON value for each number would take ten times the room.
std::string path_text(const std::vector<SavedTrack::Step>& path) {
  std::string text;
  for (const auto& step : path) {
    fmt::format_to(std::back_inserter(text), "{:.3f},{:.7f},{:.7f};", to_seconds(step.at),
                   step.position.latitude, step.position.longitude);
  }
  return text;
}

std::vector<SavedTrack::Step> parse_path(std::string_view text) {
  std::vector<SavedTrack::Step> path;
  while (!text.empty()) {
    const auto step = text.substr(0, text.find(';'));
    text.remove_prefix(std::min(step.size() + 1, text.size()));
    const auto numbers = parse_numbers(step, 3, "SECONDS,LAT,LON");
    const bool fits =
        std::abs(numbers[0]) < 1e6 && std::abs(numbers[1]) <= 90 && std::abs(numbers[2]) <= 180;
    if (!fits) fail("a place of a best lap is not on earth");
    path.push_back({from_seconds(numbers[0]), {numbers[1], numbers[2]}});
  }
  return path;
}

SavedTrack parse_track(const Json& json) {
  SavedTrack track{.name = text_field(json, "name", kMaxNameBytes),
                   .gates = {.start = StartLine::parse(text_field(json, "line"))},
                   .best = Duration(field(json, "best_us", std::int64_t{0})),
                   .path = parse_path(field(json, "path", std::string()))};
  if (json.contains("finish")) track.gates.finish = StartLine::parse(text_field(json, "finish"));
  for (const auto& sector : elements(json, "sectors"))
    track.gates.sectors.push_back(
        StartLine::parse(sector.is_string() ? sector.get<std::string>() : ""));
  if (track.path.size() < 2 || track.best < 0us) track.best = 0us;
  return track;
}

}  // namespace

StartLine StartLine::parse(std::string_view text) {
  const auto degrees =
      parse_numbers(text, 4, "LAT,LON,LAT,LON in degrees, with a point for decimals");
  const StartLine line{{degrees[0], degrees[1]}, {degrees[2], degrees[3]}};
  const double metres = metres_between(line.from, line.to);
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

bool Gates::same_as(const Gates& other) const { return text_of(*this) == text_of(other); }

bool is_near(const Gates& gates, Position position) {
  return gates.start && metres_between(gates.start->from, position) < kSameVenueMetres;
}

const SavedTrack* track_with(const Tracks& tracks, const Gates& gates) {
  if (!tracks) return nullptr;
  const auto found = std::ranges::find_if(
      *tracks, [&](const SavedTrack& track) { return track.gates.same_as(gates); });
  return found == tracks->end() ? nullptr : &*found;
}

const SavedTrack* track_near(const Tracks& tracks, Position position) {
  if (!tracks) return nullptr;
  const auto found = std::ranges::find_if(
      *tracks, [&](const SavedTrack& track) { return is_near(track.gates, position); });
  return found == tracks->end() ? nullptr : &*found;
}

fs::path usual_tracks_file() { return default_key_file().parent_path() / "tracks.json"; }

std::vector<SavedTrack> read_tracks(const fs::path& file) {
  if (std::error_code ignored; !fs::exists(file, ignored)) return {};
  const auto text = read_text(file, 64 << 20);
  const auto json = parse_object(text);
  if (json.is_null()) fail("{} is not a list of tracks: {}", file.string(), json_fault(text));
  if (field(json, "format", 0) != kTracksFormat)
    fail("{} is not a list of tracks in format {}", file.string(), kTracksFormat);
  try {
    return parse_tracks(json);
  } catch (const std::runtime_error& error) {
    fail("{}: {}", file.string(), error.what());
  }
}

void write_tracks(const fs::path& file, const std::vector<SavedTrack>& tracks) {
  replace_file(
      file, as_bytes(dump({{"format", kTracksFormat}, {"tracks", tracks_json(tracks)}}, 2) + "\n"));
}

std::vector<SavedTrack> parse_tracks(const Json& holder) {
  std::vector<SavedTrack> tracks;
  try {
    for (const auto& track : elements(holder, "tracks")) tracks.push_back(parse_track(track));
  } catch (const std::runtime_error& error) {
    fail("track {}: {}", tracks.size() + 1, error.what());
  }
  return tracks;
}

Json tracks_json(const std::vector<SavedTrack>& tracks) {
  auto list = Json::array();
  for (const auto& track : tracks) {
    auto& entry =
        list.emplace_back(Json{{"name", track.name}, {"line", track.gates.start->text()}});
    if (track.best > 0us)
      entry.update({{"best_us", track.best.count()}, {"path", path_text(track.path)}});
    if (track.gates.finish) entry["finish"] = track.gates.finish->text();
    for (const auto& sector : track.gates.sectors) entry["sectors"].push_back(sector.text());
  }
  return list;
}

}  // namespace pitlink
