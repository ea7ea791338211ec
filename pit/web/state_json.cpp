#include "pit/web/state_json.h"

#include "common/sys/error.h"
#include "pit/control/setting_text.h"
#include "pit/words/health_rows.h"
#include "pit/words/notices.h"
#include "pit/words/verdicts.h"
#include "pit/words/wording.h"

namespace pitlink::pit {
namespace {

constexpr std::size_t kMostTilesOfOnePage = 64;

template <typename Items, typename Convert>
Json list_json(const Items& items, Convert convert) {
  auto list = Json::array();
  for (const auto& item : items) list.push_back(convert(item));
  return list;
}

Json health_row_json(const HealthRow& row) {
  return {{"name", row.name}, {"verdict", row.verdict ? verdict_json(*row.verdict) : Json()}};
}

Json picture_json(const PitState& car) {
  const auto limit = oldest_live_picture(car);
  const auto& pictures = car.pictures;
  return {{"verdict", verdict_json(picture_verdict(car))},
          {"live_within_ms", limit ? Json(whole_ms(*limit)) : Json()},
          {"slow", car.asked.mode == Mode::kSnapshot || car.period() > 400ms},
          {"figures", pictures.size.empty()
                          ? ""
                          : fmt::format("{} · {:.0f} fps · {}", to_string(pictures.size),
                                        pictures.fps, rate_text(pictures.bitrate))}};
}

Json camera_controls_json(const PitState& car) {
  const auto index = static_cast<std::size_t>(car.asked.camera - 1);
  if (index >= car.cameras.size()) return nullptr;
  return elements(parse_object(to_message(std::vector{car.cameras[index]})), "cameras").at(0);
}

/// Five digits are finer than any plot, and keep the answer short.
double in_few_digits(double value) {
  return std::strtod(fmt::format("{:.5g}", value).c_str(), nullptr);
}

Json point_json(Point point) {
  return {std::round(point.real() * 10) / 10, std::round(point.imag() * 10) / 10};
}

Json bar_json(const Bar& bar) {
  const char* tone = bar.alarm ? "bad" : bar.warning ? "caution" : bar.stale ? "quiet" : "accent";
  return bar.value ? Json{in_few_digits(*bar.value), tone} : Json();
}

Json gauge_json(const Gauge& gauge) {
  const auto extent_json = [](const Extent& extent) {
    return extent ? Json{in_few_digits(extent->first), in_few_digits(extent->second)} : Json();
  };
  const auto limit_json = [](std::optional<double> limit) { return limit ? Json(*limit) : Json(); };
  return {
      {"channel", gauge.tile.channel},
      {"label", gauge.tile.label},
      {"plot", gauge.tile.plot},
      {"low", limit_json(gauge.tile.low)},
      {"high", limit_json(gauge.tile.high)},
      {"warn_low", limit_json(gauge.tile.warn_low)},
      {"warn_high", limit_json(gauge.tile.warn_high)},
      {"on", gauge.tile.states},
      {"warning", gauge.warning},
      {"shortfall", gauge.shortfall.text()},
      {"text", gauge.text},
      {"unit", gauge.unit},
      {"stale", gauge.stale},
      {"alarm", gauge.alarm},
      {"columns", list_json(gauge.columns, extent_json)},
      {"bars", list_json(gauge.bars, bar_json)},
      {"bar_scale", {in_few_digits(gauge.bar_scale.first), in_few_digits(gauge.bar_scale.second)}},
      {"lowest", gauge.lowest},
      {"highest", gauge.highest}};
}

}  // namespace

Json verdict_json(const Verdict& verdict) {
  constexpr std::array kTones{"plain", "quiet", "good", "caution", "bad", "accent"};
  return {{"text", verdict.text},
          {"tone", kTones.at(static_cast<std::size_t>(verdict.tone))},
          {"detail", sentence(verdict.detail)}};
}

Json state_json(const ControllerState& state) {
  const auto notices =
      notices_for({.chosen = state.chosen_or_null(), .other = state.other_or_null()});
  auto alarms = notices.alarms;
  // That line names a key of the window's.
  std::erase_if(alarms, [](const Verdict& line) { return line.tone == Tone::kPlain; });
  const Verdict no_car{"NO CAR", Tone::kQuiet, "The engineer has not chosen a car yet"};
  Json json{{"has_car", state.chosen.has_value()},
            {"title", ""},
            {"link", verdict_json(no_car)},
            {"picture",
             {{"verdict", verdict_json(no_car)},
              {"live_within_ms", 0},
              {"slow", false},
              {"figures", ""}}},
            {"running", state.settings.running},
            {"talker", state.talker ? Json(state.talker->name) : Json()},
            {"driver_level", 0},
            {"alarms", list_json(alarms, verdict_json)},
            {"faults", list_json(notices.faults, verdict_json)},
            {"health", Json::array()}};
  if (!state.chosen) return json;
  const auto& car = *state.chosen;
  json.update({{"title", car_title(car.line.car_number, car.line.car_name)},
               {"link", verdict_json(link_verdict(car))},
               {"picture", picture_json(car)},
               {"driver_level", car.radio.received_level},
               {"health", list_json(health_rows(car), health_row_json)}});
  return json;
}

Json controls_json(const ControllerState& state) {
  auto settings = Json::object();
  for (const auto& setting : setting_table()) {
    if (setting.label != nullptr) settings[setting.key] = text_of(setting, state.settings);
  }
  const auto car = state.chosen.value_or(PitState{});
  const bool has_call = car.call.outcome != CallFate::Outcome::kNoCall || car.radio.speaking;
  const bool has_check = car.radio.check.state != CheckResult::State::kNone;
  return {{"settings", settings},
          {"one_picture", state.takes_one_picture()},
          {"address", state.car ? to_string(*state.car) : ""},
          {"other_car",
           state.other ? Json(car_title(state.other->line.car_number, state.other->line.car_name))
                       : Json()},
          {"busy", car.line.phase == LineState::Phase::kBusy},
          {"duplex", state.sound.duplex},
          {"camera", camera_controls_json(car)},
          {"applied", verdict_json(applied_verdict(car.applied))},
          {"call", verdict_json(has_call ? call_verdict(car) : Verdict{})},
          {"check", verdict_json(has_check ? check_verdict(car.radio.check) : Verdict{})}};
}

Json setting_fields_json() {
  constexpr std::array kKinds{"switch", "number", "choice", "size", "region"};
  constexpr std::array kGroups{"Picture", "Picture", "Radio"};
  const auto choice_json = [](const Setting::Choice& choice) {
    return Json{{"value", choice.text}, {"label", choice.label}};
  };
  auto fields = Json::array();
  for (const auto& setting : setting_table()) {
    if (setting.label == nullptr) continue;
    const auto& range = setting.range;
    fields.push_back({{"key", setting.key},
                      {"label", setting.label},
                      {"kind", kKinds.at(static_cast<std::size_t>(setting.kind))},
                      {"group", kGroups.at(static_cast<std::size_t>(setting.group))},
                      {"low", range.or_zero != nullptr ? 0 : range.low},
                      {"high", range.high},
                      {"hint", range.or_zero != nullptr ? fmt::format("0 {}", range.or_zero) : ""},
                      {"choices", list_json(setting.choices, choice_json)}});
  }
  return fields;
}

Json dashboard_json(const Dashboard& board) {
  const auto& laps = board.laps;
  const auto& track = board.track;
  return {{"gauges", list_json(board.gauges, gauge_json)},
          {"speed", gauge_json(board.speed)},
          {"position", track.car ? point_json(*track.car) : Json()},
          {"position_stale", track.stale},
          {"has_line", track.line.has_value()},
          {"laps",
           {{"number", laps.number},
            {"current", lap_text(laps.current, 1)},
            {"last", laps.last_doubt.empty() ? lap_text(laps.last) : "unsure"},
            {"best", lap_text(laps.best)},
            {"gap", gap_text(laps.gap)},
            {"advice", sentence(laps.advice.empty() ? laps.last_doubt : laps.advice)},
            {"slower", laps.gap ? Json(*laps.gap > 0us) : Json()}}}};
}

Json track_json(const TrackView& track) {
  const auto step_json = [](const TrackView::Step& step) {
    auto json = point_json(step.point);
    json.push_back(static_cast<int>(step.link));
    return json;
  };
  return {{"path", list_json(track.path, step_json)},
          {"line", track.line ? Json{point_json(track.line->first), point_json(track.line->second)}
                              : Json()}};
}

std::vector<Tile> tiles_asked_for(const std::string& list, const Layout& layout) {
  if (list.empty()) return layout.tiles;
  const auto json = parse_object("{\"tiles\":" + list + "}");
  if (!member(json, "tiles").is_array()) fail("tiles must be a JSON list");
  if (elements(json, "tiles").size() > kMostTilesOfOnePage)
    fail("a page can show at most {} signals", kMostTilesOfOnePage);
  std::vector<Tile> tiles;
  for (const auto& entry : elements(json, "tiles")) {
    const auto channel = text_field(entry, "channel");
    const auto known = std::ranges::find(layout.tiles, channel, &Tile::channel);
    auto& tile =
        tiles.emplace_back(known != layout.tiles.end() ? *known : Tile{.channel = channel});
    tile.plot = field(entry, "plot", false);
  }
  return tiles;
}

}  // namespace pitlink::pit
