#include "pit/web/layout_routes.h"

#include "common/outing/outing_files.h"
#include "common/sys/error.h"
#include "common/telemetry/channels/limits.h"

namespace pitlink::pit {
namespace {

constexpr std::size_t kMostUploadBytes = 8 << 20;
constexpr std::size_t kMostDbcFiles = 16;
constexpr std::size_t kMostProblemsListed = 20;

HttpResponse describe_layout(const EditableLayout& layouts) {
  auto files = Json::array();
  for (const auto& choice : layouts.setup().layout.dbc_files)
    files.push_back(choice.file.filename().string());
  auto problems = layouts.problems();
  problems.resize(std::min(problems.size(), kMostProblemsListed));
  return json_response({{"files", files}, {"problems", problems}});
}

/// A file that is no DBC never replaces a good one of its name.
void store_dbc(const fs::path& file, std::string_view content) {
  const auto trial = file.parent_path() / "new" / file.filename();
  replace_file(trial, as_bytes(content));
  try {
    (void)DbcChoice{.file = trial}.read();
  } catch (const std::runtime_error& error) {
    fs::remove(trial);
    std::string why = error.what();
    if (const auto at = why.find(trial.string()); at != std::string::npos)
      why.replace(at, trial.string().size(), file.filename().string());
    fail("{}", why);
  }
  fs::rename(trial, file);
}

void add_dbc(EditableLayout& layouts, const fs::path& folder, const HttpRequest& request) {
  // The name is the browser's, so it is made into one that leads nowhere else.
  const auto file =
      folder / (folder_name_for(fs::path(request.parameter("name")).stem().string()) + ".dbc");
  layouts.change([&](Layout& layout) {
    const bool known = std::ranges::count(layout.dbc_files, file, &DbcChoice::file) > 0;
    if (!known && layout.dbc_files.size() >= kMostDbcFiles)
      fail("the pit has {} DBC files already: remove one", kMostDbcFiles);
    store_dbc(file, request.body);
    if (!known) layout.dbc_files.push_back({.file = file});
    std::ranges::find(layout.dbc_files, file, &DbcChoice::file)->content = nullptr;
  });
}

void remove_dbc(EditableLayout& layouts, const fs::path& folder, const std::string& name) {
  layouts.change([&](Layout& layout) {
    const auto found = std::ranges::find(layout.dbc_files, name, [](const DbcChoice& choice) {
      return choice.file.filename().string();
    });
    if (found == layout.dbc_files.end())
      throw Refusal(HttpStatus::kNotFound, "the pit has no such file");
    // Only the pit's own copy of an upload is deleted.
    if (std::error_code ignored; found->file.parent_path() == folder)
      fs::remove(found->file, ignored);
    layout.dbc_files.erase(found);
  });
}

void set_limits(EditableLayout& layouts, const Json& json) {
  const auto channel = text_field(json, "channel");
  const auto limit = [&](const char* key) {
    const auto& value = member(json, key);
    if (!value.is_null() && !value.is_number()) fail("{} must be a number", key);
    return value.is_number() ? std::optional(value.get<double>()) : std::nullopt;
  };
  const auto low = limit("low");
  const auto high = limit("high");
  if (low && high && *low > *high) fail("the low limit must not be above the high one");
  if (signals_for(*layouts.setup().catalogue, channel).empty())
    fail("there is no channel \"{}\"", channel);
  layouts.change([&](Layout& layout) {
    layout.merge({.tiles = {{.channel = channel}}});
    auto& tile = *std::ranges::find(layout.tiles, channel, &Tile::channel);
    tile.low = low;
    tile.high = high;
  });
}

/// From two points of the live map, in its metres.
void set_line(Controller& controller, const Json& json) {
  const auto track = controller.dashboard_of({}).track;
  if (track.path.empty()) fail("there is no map yet: the car has sent no position");
  const auto end = [&](const char* key) {
    const auto& point = elements(json, key);
    if (point.size() != 2 || !point[0].is_number() || !point[1].is_number())
      fail("{} must be two numbers", key);
    return track.plane.position_of({point[0].get<double>(), point[1].get<double>()});
  };
  const auto line = StartLine::parse(StartLine{end("from"), end("to")}.text());
  controller.library().layouts().of()->change([&](Layout& layout) { layout.line = line; });
}

}  // namespace

std::vector<Route> layout_routes(Controller& controller, const fs::path& dbc_folder) {
  auto& layouts = controller.library().layouts();
  const auto changing = [&layouts](std::function<void(const ApiCall&)> change) {
    return [&layouts, change = std::move(change)](const ApiCall& call) {
      change(call);
      return describe_layout(*layouts.of());
    };
  };
  std::vector<Route> routes{
      {"GET", "layout", [&layouts](const ApiCall&) { return describe_layout(*layouts.of()); }},
      {"POST", "dbc", changing([&layouts, dbc_folder](const ApiCall& call) {
         add_dbc(*layouts.of(), dbc_folder, call.request);
       }),
       kMostUploadBytes},
      {"POST", "remove-dbc", changing([&layouts, dbc_folder](const ApiCall& call) {
         remove_dbc(*layouts.of(), dbc_folder, text_field(call.json(), "name"));
       })},
      {"POST", "limits",
       changing([&layouts](const ApiCall& call) { set_limits(*layouts.of(), call.json()); })},
      {"POST", "line",
       changing([&controller](const ApiCall& call) { set_line(controller, call.json()); })}};
  for (auto& route : routes) route.needs = Role::kEngineer;
  return routes;
}

}  // namespace pitlink::pit
