#include "pit/cli/stats_file.h"

#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/sys/error.h"
#include "common/sys/log.h"
#include "pit/share/streams/video_out.h"
#include "proto/json.h"

namespace pitlink::pit {
namespace {

double tenths(double value) { return std::round(value * 10) / 10; }
Json ms(std::optional<Duration> duration) {
  return duration ? Json(tenths(to_ms(*duration))) : Json();
}
Json to_json(const Health& health) {
  return {{"state", to_string(health.state)}, {"detail", health.detail}};
}

Json video_json(const PitState& state) {
  const auto& pictures = state.pictures;
  return {{"pictures", pictures.pictures},
          {"bytes", pictures.bytes},
          {"undecodable", pictures.undecodable},
          {"camera", pictures.camera},
          {"inset_pictures", state.inset.pictures},
          {"width", pictures.size.width},
          {"height", pictures.size.height},
          {"fps", tenths(pictures.fps)},
          {"kbit", tenths(pictures.bitrate.kbit)},
          {"age_ms", ms(state.picture_age())},
          {"delay_ms",
           {{"capture", ms(pictures.delays.capture)},
            {"encode", ms(pictures.delays.encode)},
            {"network", ms(pictures.delays.network)},
            {"decode", ms(pictures.delays.decode)},
            {"display", ms(state.display_delay)}}}};
}

Json radio_json(const PitState& state) {
  return {{"microphone", to_json(state.radio.microphone)},
          {"speaker", to_json(state.radio.speaker)},
          {"speaking", state.radio.speaking},
          {"driver_heard_ms", ms(state.radio.heard.heard)},
          {"buffered_ms", ms(state.radio.buffered)},
          {"call", to_string(state.call.outcome)},
          {"call_heard_percent", state.call.percent},
          {"check_ms", state.radio.check.state == CheckResult::State::kBack
                           ? ms(state.radio.check.round_trip)
                           : Json()}};
}

Json sensors_json(const PitState& state, const SensorFigures& figures) {
  const auto& laps = figures.laps;
  const auto& sensors = state.sensors;
  const auto seconds = [](std::optional<Duration> time) {
    return time ? Json(to_seconds(*time)) : Json();
  };
  auto past_alarms = Json::array();
  for (const auto& alarm : sensors.past_alarms) {
    past_alarms.push_back({{"channel", alarm.channel},
                           {"value", alarm.value},
                           {"at_s", to_seconds(alarm.at)},
                           {"length_s", to_seconds(alarm.length)}});
  }
  return {{"frames", sensors.frames},
          {"sentences", sensors.sentences},
          {"gaps", sensors.gaps},
          {"age_ms", sensors.newest_at && state.outing_time
                         ? ms(*state.outing_time - *sensors.newest_at)
                         : Json()},
          {"log_behind_ms", ms(sensors.log_behind)},
          {"values", figures.values},
          {"shortfalls", figures.shortfalls},
          {"alarms", sensors.alarms},
          {"warnings", sensors.warnings},
          {"blind", sensors.blind},
          {"past_alarms", past_alarms},
          {"lap",
           {{"number", laps.number},
            {"current_s", seconds(laps.current)},
            {"last_s", seconds(laps.last)},
            {"best_s", seconds(laps.best)},
            {"gap_s", seconds(laps.gap)}}}};
}

Json links_json(const std::vector<LinkReport>& links) {
  constexpr std::array kStates{"down", "ready", "in_use"};
  auto list = Json::array();
  for (const auto& link : links) {
    list.push_back(
        {{"address", link.address},
         {"state", kStates.at(static_cast<std::size_t>(link.state))},
         {"in_use", link.state == LinkReport::State::kInUse},
         {"metered", link.metered},
         {"learnt", link.learnt},
         {"thin", link.thin},
         {"capacity_kbit", link.capacity ? Json(std::lround(link.capacity->kbit)) : Json()},
         {"round_trip_ms", ms(link.round_trip)},
         {"bytes", link.bytes}});
  }
  return list;
}

Json web_json(const WebState& web) {
  return {{"watch_url", web.addresses.watch},
          {"engineer_url", web.addresses.engineer},
          {"viewers", web.viewers},
          {"passed_through", web.passing_through}};
}

Json feeds_json(const std::vector<FeedState>& feeds) {
  auto json = Json::object();
  for (const auto& feed : feeds) {
    auto& entry = json[feed.target.key()] = to_json(feed.health);
    entry.update({{"samples", feed.samples}, {"behind_ms", ms(feed.behind)}, {"loss", feed.loss}});
  }
  return json;
}

Json copy_json(const CopyState& copy) {
  const auto left = copy.time_left();
  return {{"whole", copy.whole()},
          {"no_holes", copy.holes.none()},
          {"holes_s", tenths(to_seconds(copy.holes.missing))},
          {"unrecorded_s", tenths(to_seconds(copy.holes.unrecorded))},
          {"bytes_left", copy.bytes_left()},
          {"kbit", tenths(copy.rate.kbit)},
          {"seconds_left", left ? Json(tenths(to_seconds(*left))) : Json()},
          {"problem", copy.problem}};
}

}  // namespace

StatsFile::StatsFile(const std::string& name)
    : out_(name.empty() ? Descriptor() : open_output(name)) {
  // Its lines hold the page's tokens.
  if (struct stat file{}; out_ && fstat(out_.get(), &file) == 0 && S_ISREG(file.st_mode))
    fchmod(out_.get(), 0600);
  if (out_) thread_ = start_worker("stats", std::bind_front(&StatsFile::pass_on, this));
}

void StatsFile::write(Controller& controller, const std::optional<WebServer>& page,
                      std::optional<Duration> display_delay) {
  if (!out_) return;
  const auto chosen = controller.state().chosen;
  if (!chosen && !page) return;
  auto state = chosen.value_or(PitState{.at = now(), .line = {.detail = "no car is paired"}});
  state.display_delay = display_delay;
  write_line(state, controller.sensor_figures(),
             page ? std::optional(page->state()) : std::nullopt);
}

void StatsFile::write(const PitState& state, SensorThread& sensors) {
  if (!out_) return;
  write_line(state, sensors.with([](const LiveSensors& live) { return live.figures(now()); }),
             std::nullopt);
}

void StatsFile::write_line(const PitState& state, const SensorFigures& sensors,
                           const std::optional<WebState>& web) {
  auto warnings = Json::array();
  for (const auto& warning : state.warnings) warnings.push_back(warning.text);
  auto line = dump({{"time_s", tenths(to_seconds(state.at - began_))},
                    {"link",
                     {{"state", to_string(state.line.phase)},
                      {"detail", state.line.detail},
                      {"car_name", state.line.car_name},
                      {"car_number", state.line.car_number},
                      {"connections", state.line.connections},
                      {"times_late", state.line.times_late},
                      {"round_trip_ms", ms(state.round_trip)}}},
                    {"links", links_json(state.line.links)},
                    {"video", video_json(state)},
                    {"radio", radio_json(state)},
                    {"recording", to_json(state.recording.health)},
                    {"copy", copy_json(state.copy)},
                    {"sensors", sensors_json(state, sensors)},
                    {"warnings", warnings},
                    {"rtsp_viewers", state.audience.rtsp_viewers.value_or(0)},
                    {"web", web ? web_json(*web) : Json()},
                    {"publishing", to_json(state.audience.publishing)},
                    {"feeds", feeds_json(state.feeds)},
                    {"applied", state.applied ? parse_object(to_message(*state.applied)) : Json()},
                    {"car", state.car ? parse_object(to_message(*state.car)) : Json()}}) +
              "\n";
  lines_.push(std::move(line));
}

void StatsFile::pass_on(const std::stop_token& stop) {
  while (!stop.stop_requested() || !lines_.empty()) {
    const auto line = lines_.pop(stop);
    // A reader that has stopped reading misses lines; it does not stop the pit.
    if (pollfd ready{out_.get(), POLLOUT, 0}; !line || poll(&ready, 1, 0) != 1) continue;
    if (::write(out_.get(), line->data(), line->size()) < 0)
      return log_warning("--stats has stopped: {}", reason());
  }
}

}  // namespace pitlink::pit
