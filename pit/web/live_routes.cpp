#include "pit/web/live_routes.h"

#include "common/telemetry/channels/channel_search.h"
#include "pit/web/state_json.h"

namespace pitlink::pit {
namespace {

constexpr Duration kStateLife = 40ms;
constexpr Duration kTrackLife = 500ms;
constexpr std::size_t kMostChannelsListed = 100;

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
    const auto state = asker_.run([&] { return controller_.state(); });
    shared = {now(), state_json(state)};
    shared.json["controls"] = controls_json(state);
    return shared.json;
  });
  if (call.role != Role::kEngineer) json["controls"] = nullptr;
  const auto tiles = tiles_asked_for(call.request.parameter("tiles"),
                                     controller_.library().layouts().of()->setup().layout);
  const auto asker = call.role == Role::kEngineer ? WatchedChannels::Asker::kEngineer
                                                  : WatchedChannels::Asker::kWatcher;
  const auto history = asker_.run([&] { return controller_.ask_for(tiles, asker); });
  // Between the two calls, so that live work does not wait for it.
  if (history) history->decode();
  const auto board = asker_.run([&] { return controller_.dashboard_of(tiles, history.get()); });
  json["data"] = dashboard_json(board);
  return json;
}

Json LiveRoutes::track() {
  return track_.with([&](Shared& shared) {
    if (now() - shared.made_at < kTrackLife) return shared.json;
    const auto board = asker_.run([&] { return controller_.dashboard_of({}); });
    shared = {now(), track_json(board.track)};
    auto& coverage = shared.json["coverage"] = Json::array();
    for (const auto& map : asker_.run([&] { return controller_.coverage(); }))
      coverage.push_back({{"address", map.address}, {"path", track_json(map.track)["path"]}});
    return shared.json;
  });
}

Json LiveRoutes::channels(const ApiCall& call) {
  const auto id = call.request.parameter("outing");
  const auto outing = id.empty() ? nullptr : outings_.open(id);
  const auto catalogue =
      (outing ? outing->layout().setup() : controller_.library().layouts().of()->setup()).catalogue;
  Traffic traffic;
  if (const auto data = outing ? outing->data() : nullptr)
    traffic = data->look().telemetry.traffic();
  if (!outing) traffic = asker_.run([&] { return controller_.traffic(); });
  const auto found = search_channels(*catalogue, call.request.parameter("search"), traffic);
  auto list = Json::array();
  for (const auto* signal : found) {
    if (list.size() == kMostChannelsListed) break;
    list.push_back({{"name", signal->name}, {"unit", signal->unit}});
  }
  return {{"channels", list}, {"count", found.size()}};
}

}  // namespace pitlink::pit
