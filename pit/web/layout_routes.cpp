#include "pit/web/layout_routes.h"

#include "common/sys/error.h"
#include "common/telemetry/channels/limits.h"
#include "pit/outings/layouts/layout_files.h"

namespace pitlink::pit {
namespace {

constexpr std::size_t kMostUploadBytes = 8 << 20;
constexpr std::size_t kMostDbcFiles = 16;
constexpr std::size_t kMostProblemsListed = 20;

/// What a request is about.
struct Subject {
  std::shared_ptr<OpenOuting> outing;  ///< Null for the chosen car.
  std::shared_ptr<EditableLayout> layout;
};

HttpResponse describe_layout(const Subject& subject) {
  const auto setup = subject.layout->setup();
  auto files = Json::array();
  for (const auto& choice : setup.layout.dbc_files) files.push_back(choice.short_title());
  auto problems = subject.layout->problems();
  problems.resize(std::min(problems.size(), kMostProblemsListed));
  return json_response({{"files", files},
                        {"problems", problems},
                        {"encodings", setup.catalogue->encodings()},
                        {"changed", subject.outing && subject.outing->layout().is_changed()}});
}

void add_dbc(const Subject& subject, const HttpRequest& request) {
  // The name is the browser's, and is only ever shown.
  DbcChoice upload{.name = folder_name_for(fs::path(request.parameter("name")).stem().string()) +
                           ".dbc"};
  upload.content = load_dbc(request.body, upload.name);
  const auto add = [&](Layout& layout) {
    const auto before = layout.dbc_files.size();
    layout.put_dbc_file(upload);
    if (layout.dbc_files.size() > std::max(before, kMostDbcFiles))
      fail("the pit has {} DBC files already: remove one", kMostDbcFiles);
  };
  auto trial = subject.layout->setup().layout;
  add(trial);
  upload.file = store_dbc_file(dbc_copies_folder(), request.body, Writing::kByRename);
  subject.layout->change(add);
}

/// The file itself stays, since another layout may use it.
void remove_dbc(EditableLayout& layouts, const std::string& name) {
  layouts.change([&](Layout& layout) {
    const auto found = std::ranges::find(layout.dbc_files, name, &DbcChoice::short_title);
    if (found == layout.dbc_files.end())
      throw Refusal(HttpStatus::kNotFound, "the pit has no such file");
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
    if (json.contains("warn_low")) tile.warn_low = limit("warn_low");
    if (json.contains("warn_high")) tile.warn_high = limit("warn_high");
    if (json.contains("on")) tile.states = text_field(json, "on");
  });
}

/// From two points of the map, in its metres.
void set_line(const Subject& subject, const Controller& controller, const Json& json) {
  const auto data = subject.outing ? subject.outing->data() : nullptr;
  TrackView track;
  if (data) track = make_dashboard(data->look().telemetry, {}, 0us).track;
  if (!subject.outing) track = controller.dashboard_of({}).track;
  if (track.path.empty()) fail("there is no map yet: the car has sent no position");
  const auto end = [&](const char* key) {
    const auto& point = elements(json, key);
    if (point.size() != 2 || !point[0].is_number() || !point[1].is_number())
      fail("{} must be two numbers", key);
    return track.plane.position_of({point[0].get<double>(), point[1].get<double>()});
  };
  const auto line = StartLine::parse(StartLine{end("from"), end("to")}.text());
  subject.layout->change([&](Layout& layout) { layout.line = line; });
}

}  // namespace

std::vector<Route> layout_routes(Controller& controller, OutingRoutes& outings) {
  auto& library = controller.library();
  using Change = std::function<void(const Subject&, const ApiCall&)>;
  const auto route = [&](const char* method, const char* name, Change change) {
    const auto answer = [&library, &outings, change = std::move(change)](const ApiCall& call) {
      Subject subject{.layout = library.layouts().of()};
      if (const auto id = call.request.parameter("outing"); !id.empty()) {
        subject.outing = outings.open(id);
        subject.layout = {subject.outing, &subject.outing->layout()};
      }
      if (change) {
        change(subject, call);
        library.saver().wait();
      }
      return describe_layout(subject);
    };
    return Route{method, name, answer};
  };
  const auto correct = [&library, &outings](const Subject& subject, const ApiCall& call) {
    std::vector<fs::path> folders;
    const auto json = call.json();
    for (const auto& id : elements(json, "outings"))
      folders.push_back(outings.folder_of(id.is_string() ? id.get<std::string>() : ""));
    if (folders.empty()) fail("choose the outings that are to have these files");
    library.correct_dbc_files(folders, subject.layout->setup().layout.dbc_files);
  };
  auto upload = route("POST", "dbc", [](const Subject& subject, const ApiCall& call) {
    add_dbc(subject, call.request);
  });
  upload.most_bytes = kMostUploadBytes;
  std::vector routes{route("GET", "layout", nullptr),
                     upload,
                     route("POST", "remove-dbc",
                           [](const Subject& subject, const ApiCall& call) {
                             remove_dbc(*subject.layout, text_field(call.json(), "name"));
                           }),
                     route("POST", "limits",
                           [](const Subject& subject, const ApiCall& call) {
                             set_limits(*subject.layout, call.json());
                           }),
                     route("POST", "line",
                           [&controller](const Subject& subject, const ApiCall& call) {
                             set_line(subject, controller, call.json());
                           }),
                     route("POST", "correct-dbc", correct),
                     route("POST", "restore-layout", [](const Subject& subject, const ApiCall&) {
                       if (!subject.outing) fail("name the outing");
                       subject.outing->layout().restore();
                     })};
  for (auto& each : routes) each.needs = Role::kEngineer;
  return routes;
}

}  // namespace pitlink::pit
