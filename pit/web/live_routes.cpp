#include "pit/web/live_routes.h"

#include <sstream>

#include "common/telemetry/math/names.h"
#include "pit/web/state_json.h"
#include "proto/lower_case.h"

namespace pitlink::pit {
namespace {

constexpr Duration kStateLife = 40ms;
constexpr Duration kTrackLife = 500ms;
constexpr std::size_t kMostChannelsListed = 100;

/// Lower is better. Empty when the name lacks one of the words.
std::optional<int> rank_of(const std::string& name, const std::string& search) {
  if (name == search || name.ends_with("." + search)) return 0;
  std::istringstream words(search);
  for (std::string word; words >> word;) {
    if (name.find(word) == std::string::npos) return std::nullopt;
  }
  return 1;
}

}  // namespace

std::vector<Route> LiveRoutes::routes(std::function<Json()> more) {
  return {
      {"GET", "state",
       [this, more = std::move(more)](const ApiCall& call) {
         auto json = state_for(call);
         json.update(more());
         return json_response(json);
       }},
      {"GET", "track", [this](const ApiCall&) { return json_response(track()); }},
      {"GET", "channels", [this](const ApiCall& call) { return json_response(channels(call)); }}};
}

Json LiveRoutes::state_for(const ApiCall& call) {
  auto json = state_.with([&](Shared& shared) {
    if (now() - shared.made_at < kStateLife) return shared.json;
    const auto state = controller_.state();
    shared = {now(), state_json(state)};
    shared.json["controls"] = controls_json(state);
    return shared.json;
  });
  if (call.role != Role::kEngineer) json["controls"] = nullptr;
  const auto tiles =
      tiles_asked_for(call.request.parameter("tiles"), controller_.layouts().setup().layout);
  const auto asker = call.role == Role::kEngineer ? WatchedChannels::Asker::kEngineer
                                                  : WatchedChannels::Asker::kWatcher;
  const auto history = controller_.ask_for(tiles, asker);
  // Between the two calls, since Speak and the network's thread need the locks that they hold.
  if (history) history->decode();
  const auto board = controller_.dashboard_of(tiles, history.get());
  json["data"] = dashboard_json(board);
  return json;
}

Json LiveRoutes::track() {
  return track_.with([&](Shared& shared) {
    if (now() - shared.made_at < kTrackLife) return shared.json;
    const auto board = controller_.dashboard_of({});
    shared = {now(), track_json(board.track)};
    auto& coverage = shared.json["coverage"] = Json::array();
    for (const auto& map : controller_.coverage())
      coverage.push_back({{"address", map.address}, {"path", track_json(map.track)["path"]}});
    return shared.json;
  });
}

Json LiveRoutes::channels(const ApiCall& call) {
  const auto catalogue = controller_.layouts().setup().catalogue;
  const auto search = lower_case(call.request.parameter("search"));
  std::multimap<int, const Signal*> found;
  for (const auto* signal : catalogue->all()) {
    if (const auto rank = rank_of(lower_case(signal->name), search)) found.emplace(*rank, signal);
  }
  auto list = Json::array();
  for (const auto& [rank, signal] : found) {
    if (list.size() == kMostChannelsListed) break;
    list.push_back({{"name", signal->name}, {"unit", signal->unit}});
  }
  return {{"channels", list}, {"count", found.size()}};
}

}  // namespace pitlink::pit
