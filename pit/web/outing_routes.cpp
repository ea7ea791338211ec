#include "pit/web/outing_routes.h"

#include "common/sys/error.h"
#include "common/sys/sha256.h"
#include "pit/outings/data/moments.h"
#include "pit/outings/data/reading_cursor.h"
#include "pit/outings/formats/export_job.h"
#include "pit/outings/formats/glib_text.h"
#include "pit/outings/formats/pack_writer.h"
#include "pit/web/state_json.h"
#include "pit/words/room_verdict.h"
#include "pit/words/wording.h"

namespace pitlink::pit {
namespace {

constexpr std::array<std::pair<End, const char*>, 2> kEnds{
    {{End::kPit, "pit"}, {End::kCar, "car"}}};
constexpr Duration kListLife = 2s;
constexpr Duration kReadingPatience = 2s;

std::string id_of(const OutingRow& row) {
  Sha256 hash;
  hash.add(as_bytes(
      fmt::format("{} {} {}", row.here.manifest.id, row.here.number, row.here.folder.string())));
  return hash.hex().substr(0, 16);
}

/// A link in the folder may lead anywhere.
std::vector<FoundOuting> outings_within(const fs::path& root) {
  if (root.empty()) return {};
  std::error_code ignored;
  const auto inside = (fs::weakly_canonical(root, ignored) / "").string();
  auto outings = find_outings(root);
  std::erase_if(outings, [&](const FoundOuting& outing) {
    return !(outing.folder / "").string().starts_with(inside);
  });
  return outings;
}

Json lap_json(const Lap& lap, bool best) {
  auto sectors = Json::array();
  for (const auto sector : lap.sectors) sectors.push_back(to_seconds(sector));
  return {{"number", lap.number},
          {"from_s", to_seconds(lap.from)},
          {"time_s", to_seconds(lap.time)},
          {"time", lap.sure() ? lap_text(lap.time) : "unsure"},
          {"sure", lap.sure()},
          {"best", best},
          {"doubt", lap.doubt},
          {"sectors_s", sectors}};
}

Json marks_json(const Timeline& timeline, const OutingNotes& notes) {
  auto marks = Json::array();
  for (const auto& moment : moments_of(timeline.events, notes, {})) {
    marks.push_back({{"at_s", to_seconds(moment.at)},
                     {"alarm", moment.kind == Event::Kind::kAlarm},
                     {"text", moment_text(moment)}});
  }
  return marks;
}

/// 0 when it is left out.
int number_in(const Json& json, const char* key) {
  const auto& value = member(json, key);
  if (value.is_null()) return 0;
  if (!value.is_number_unsigned() || value.get<std::uint64_t>() > 1'000'000)
    fail("{} must be a whole number, without quotes", key);
  return value.get<int>();
}

std::unique_lock<std::timed_mutex> turn_to_read(std::timed_mutex& reading) {
  std::unique_lock lock(reading, kReadingPatience);
  if (!lock) throw Refusal(HttpStatus::kFull, "the pit is busy reading another outing: try again");
  return lock;
}

}  // namespace

std::vector<Route> OutingRoutes::routes() {
  const auto export_progress = [this](const ApiCall& call) {
    const auto progress = exports_.progress(call.request.parameter("id"));
    return json_response({{"done", progress.done},
                          {"ready", progress.ready},
                          {"problem", progress.problem},
                          {"warnings", progress.warnings}});
  };
  const auto fetch = [this](const ApiCall& call) {
    const auto row = row_named(text_field(call.json(), "outing"));
    if (!row.on_car) fail("the car does not have that outing");
    controller_.fetch(*row.on_car);
    return json_response();
  };
  return {{"GET", "outings", [this](const ApiCall&) { return list(); }},
          {"GET", "outing", std::bind_front(&OutingRoutes::describe, this)},
          {"POST", "play", std::bind_front(&OutingRoutes::open_playback, this)},
          {"POST", "playback", std::bind_front(&OutingRoutes::steer_playback, this)},
          {"GET", "playback", std::bind_front(&OutingRoutes::playback_state, this)},
          {"POST", "export", std::bind_front(&OutingRoutes::start_export, this)},
          {"GET", "export", export_progress},
          {"GET", "download", std::bind_front(&OutingRoutes::download, this)},
          {.method = "POST",
           .name = "remove-outing",
           .answer = std::bind_front(&OutingRoutes::remove, this),
           .needs = Role::kEngineer},
          {.method = "POST", .name = "fetch", .answer = fetch, .needs = Role::kEngineer}};
}

std::vector<OutingRow> OutingRoutes::rows() {
  const auto outings = found_.with([&](Found& found) {
    if (now() - found.at > kListLife) found = {now(), outings_within(controller_.options().record)};
    return found.outings;
  });
  const auto car = controller_.state().chosen.value_or(PitState{});
  return outing_rows(outings, car.line.car_name, car.copy);
}

OutingRow OutingRoutes::row_named(const std::string& id) {
  for (auto& row : rows()) {
    if (id_of(row) == id) return std::move(row);
  }
  throw Refusal(HttpStatus::kNotFound, "the pit has no such outing");
}

OutingRow OutingRoutes::stored_row_named(const std::string& id) {
  auto row = row_named(id);
  if (row.here.folder.empty()) fail("that outing is still on the car: the engineer can fetch it");
  return row;
}

HttpResponse OutingRoutes::list() {
  const auto recordings = controller_.options().record;
  auto outings = Json::array();
  for (const auto& row : rows()) {
    outings.push_back(
        {{"id", id_of(row)},
         {"title", row.title()},
         {"driver", row.here.folder.empty() ? "" : readable_notes(row.here.folder).driver},
         {"started", row.here.manifest.started},
         {"date_is_unsure", row.date_is_unsure()},
         {"copy", row.copy_words()},
         {"here", !row.here.folder.empty()},
         {"can_be_fetched", row.can_be_fetched()}});
    auto& removals = outings.back()["removals"] = Json::object();
    for (const auto& [end, name] : kEnds) {
      if (row.can_be_removed(end, recordings)) removals[name] = row.question_before_removal(end);
    }
  }
  const auto room = room_verdict(recordings, controller_.state().chosen.value_or(PitState{}));
  return json_response({{"outings", outings}, {"room", verdict_json(room)}});
}

HttpResponse OutingRoutes::remove(const ApiCall& call) {
  const auto json = call.json();
  const auto* end =
      std::ranges::find(kEnds, text_field(json, "from"), &std::pair<End, const char*>::second);
  if (end == kEnds.end()) fail(R"(from must be "pit" or "car")");
  controller_.remove(row_named(text_field(json, "outing")), end->first);
  found_.set({});
  return json_response();
}

HttpResponse OutingRoutes::describe(const ApiCall& call) {
  const auto row = stored_row_named(call.request.parameter("id"));
  const auto turn = turn_to_read(reading_);
  const auto outing = controller_.library().open(row.here.folder);
  const auto timeline = read_timeline(outing->input());
  auto laps = Json::array();
  const auto timed = outing->course().laps();
  const auto* best = summarise(timed).best;
  for (const auto& lap : timed) laps.push_back(lap_json(lap, &lap == best));
  const auto notes = readable_notes(outing->input());
  auto account = Json::array();
  for (const auto& remark : outing->layout().account())
    account.push_back({{"text", remark.text}, {"warns", remark.warns}});
  auto formats = Json::array();
  for (const auto& format : export_formats()) {
    if (!format.overlay)
      formats.push_back({{"id", format.id()}, {"ending", format.ending}, {"label", format.label}});
  }
  return json_response({{"title", row.title()},
                        {"driver", notes.driver},
                        {"notes", notes.text},
                        {"from_s", to_seconds(timeline.begin())},
                        {"to_s", to_seconds(timeline.end())},
                        {"cameras", timeline.cameras},
                        {"laps", laps},
                        {"marks", marks_json(timeline, notes)},
                        {"account", account},
                        {"formats", formats}});
}

HttpResponse OutingRoutes::open_playback(const ApiCall& call) {
  const auto json = call.json();
  const auto row = stored_row_named(text_field(json, "outing"));
  stop_playback(call.required_viewer());
  const auto turn = turn_to_read(reading_);
  // The engineer always gets one more.
  const auto most = kMostPlaybacks + (call.role == Role::kEngineer ? 1 : 0);
  if (playbacks_.with([](const auto& playbacks) { return playbacks.size(); }) >= most)
    throw Refusal(
        HttpStatus::kFull,
        fmt::format("the pit is playing {} outings already: try again later, or download this one",
                    kMostPlaybacks));
  const auto playback = std::make_shared<Playback>(controller_.library().open(row.here.folder),
                                                   number_in(json, "camera"), rtc_.make_feed());
  playbacks_.with([&](auto& playbacks) { playbacks[call.viewer] = playback; });
  return json_response();
}

std::shared_ptr<Playback> OutingRoutes::playback_of(const std::string& viewer) {
  return playbacks_.with([&](const auto& playbacks) {
    const auto found = playbacks.find(viewer);
    if (found == playbacks.end())
      throw Refusal(HttpStatus::kNotFound, "this page is playing no outing");
    return found->second;
  });
}

void OutingRoutes::stop_playback(const std::string& viewer) {
  // It ends here, once the lock is free again.
  const auto taken = playbacks_.with([&](auto& playbacks) { return playbacks.extract(viewer); });
}

HttpResponse OutingRoutes::steer_playback(const ApiCall& call) {
  const auto json = call.json();
  if (field(json, "close", false)) {
    stop_playback(call.viewer);
    return json_response();
  }
  const auto playback = playback_of(call.viewer);
  auto& player = playback->player();
  if (json.contains("at_s"))
    player.seek(from_seconds(std::clamp(field(json, "at_s", 0.0), 0.0, 1e9)));
  if (json.contains("speed")) player.set_speed(std::clamp(field(json, "speed", 1.0), 0.25, 4.0));
  if (json.contains("step")) player.step(std::clamp(field(json, "step", 0), -1, 1));
  if (json.contains("playing")) player.play(field(json, "playing", false));
  return json_response();
}

HttpResponse OutingRoutes::playback_state(const ApiCall& call) {
  const auto playback = playback_of(call.viewer);
  const auto board = playback->dashboard(
      tiles_asked_for(call.request.parameter("tiles"), playback->outing().layout().setup().layout));
  const auto state = playback->player().state();
  const auto shape = playback->feed()->shape();
  return json_response(
      {{"at_s", to_seconds(state.position)},
       {"playing", state.playing},
       {"shape", {shape.width, shape.height}},
       {"data", dashboard_json(board)},
       {"track", call.request.query.contains("track") ? track_json(board.track) : Json()}});
}

HttpResponse OutingRoutes::start_export(const ApiCall& call) {
  const auto json = call.json();
  const auto outing = stored_row_named(text_field(json, "outing")).here;
  const auto id = text_field(json, "format");
  const auto format = std::ranges::find(export_formats(), id, &ExportFormat::id);
  if (format == export_formats().end() || format->overlay) fail("there is no format \"{}\"", id);
  const ExportRequest request{.lap = number_in(json, "lap"),
                              .rate_hz = format->rate_hz,
                              .units = format->units,
                              .camera = number_in(json, "camera")};
  const auto name = fmt::format(
      "{}-outing-{}{}{}", portable_folder_name_for(outing.manifest.car_name), outing.number,
      request.lap != 0 ? fmt::format("-lap-{}", request.lap) : "", format->ending);
  const auto open = controller_.library().open(outing.folder);
  if (format->of == ExportFormat::Of::kOuting)
    return json_response({{"id", exports_.offer_pack(name, open->job_for({.output = name}))}});
  const auto write = [request, open](const fs::path& output, const ExportProgress& progress) {
    auto to_output = request;
    to_output.output = output;
    auto account = open->export_as(to_output, progress);
    log_account(account);
    return account;
  };
  return json_response({{"id", exports_.start(name, write)}});
}

HttpResponse OutingRoutes::download(const ApiCall& call) {
  auto [name, file, pack] = exports_.result(call.request.parameter("id"));
  HttpResponse response{
      .type = "application/octet-stream",
      .headers = {{"Content-Disposition", "attachment; filename*=UTF-8''" + percent_coded(name)}},
      .file = std::move(file)};
  if (pack)
    response.stream = [next = stream_pack({*pack}), done = 0.0]() mutable { return next(done); };
  return response;
}

}  // namespace pitlink::pit
