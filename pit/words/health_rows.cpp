#include "pit/words/health_rows.h"

#include <fmt/format.h>

#include "pit/words/room_verdict.h"
#include "pit/words/verdicts.h"
#include "pit/words/wording.h"
#include "proto/plain_text.h"

namespace pitlink::pit {
namespace {

Verdict recording_verdict(const Health& health, std::optional<std::int64_t> seconds_left) {
  const auto left =
      std::chrono::seconds(std::clamp<std::int64_t>(seconds_left.value_or(0), 0, 1'000'000'000));
  auto verdict = health_verdict(health, !seconds_left ? "on"
                                        : left > 999h ? "on, over 999 h left"
                                                      : "on, " + duration_text(left) + " left");
  if (verdict.tone == Tone::kGood && seconds_left && left < kLittleRoomLeft)
    verdict.tone = Tone::kCaution;
  return verdict;
}

Verdict wifi_verdict(const Status& car) {
  const auto signal = car.wifi_dbm ? fmt::format("{} dBm", *car.wifi_dbm) : "";
  if (car.wifi_power_saving)
    return {signal + (signal.empty() ? "" : ", ") + "power saving is on", Tone::kCaution,
            "It adds delay: iw dev DEVICE set power_save off"};
  return {signal, car.wifi_dbm < kWeakSignalDbm ? Tone::kCaution : Tone::kGood};
}

Verdict sound_verdict(const RadioState& radio) {
  for (const auto* health : {&radio.microphone, &radio.speaker}) {
    if (health->state == Health::State::kFailed) return health_verdict(*health);
  }
  const bool microphone = radio.microphone.state != Health::State::kOff;
  const bool speaker = radio.speaker.state != Health::State::kOff;
  if (microphone && speaker)
    return {"OK", Tone::kGood, radio.microphone.detail + "; " + radio.speaker.detail};
  return {microphone ? "no speaker" : speaker ? "no microphone" : "off", Tone::kQuiet};
}

Verdict board_verdict(const Status& car) {
  auto text = fmt::format("CPU {}%", car.cpu_percent.value_or(0));
  if (car.temperature_c) text += fmt::format(", {} °C", *car.temperature_c);
  if (car.disk_free_mb) text += ", " + size_text(*car.disk_free_mb * std::int64_t{1'000'000});
  // Boards slow themselves down from about 80 degrees.
  return {text, car.cpu_percent > 90 || car.temperature_c >= 78 ? Tone::kCaution : Tone::kGood,
          "Load, temperature, and room for recording"};
}

Verdict warnings_verdict(const PitState& state) {
  std::string all;
  for (const auto& warning : state.warnings)
    all += fmt::format("{} ago: {}\n", duration_text(state.at - warning.at), warning.text);
  const auto& last = state.warnings.back();
  return {fmt::format("{} ago: {}", duration_text(std::max<Duration>(state.at - last.at, 1s)),
                      plain_text(last.text.substr(0, last.text.find(" (")), 90)),
          state.at - last.at < 1min ? Tone::kCaution : Tone::kQuiet, all};
}

/// Nothing for a car that encodes twice, as most do.
std::optional<Verdict> encode_verdict(const Status& status) {
  if (status.record_encode == "live")
    return Verdict{"live", Tone::kPlain, "The car records the picture that it sends to the pit"};
  if (status.record_encode != "shared") return std::nullopt;
  if (status.shows_recording)
    return Verdict{"shared", Tone::kPlain, "One encode is both the recording and this picture"};
  return Verdict{"shared, not shown", Tone::kPlain,
                 "The car records in full. The pit gets a second encode while the link is too "
                 "slow for that one, or the settings ask for another picture"};
}

std::vector<HealthRow> car_rows(const PitState& state) {
  const auto status = state.car.value_or(Status{});
  const auto settings = state.applied ? state.applied->settings : Settings{};
  const auto shown =
      health_verdict(status.camera, fmt::format("OK, {:.0f} fps", status.camera_fps));
  std::vector<HealthRow> rows;
  if (status.cameras.empty()) rows.push_back({"Camera", shown});
  for (int number = 1; number <= std::ssize(status.cameras); ++number) {
    rows.push_back(
        {fmt::format("Camera {}", number),
         number == settings.camera ? shown : health_verdict(status.cameras[number - 1])});
  }
  // In the order of Talk.
  constexpr std::array kKeyed{"OK", "OK, open", "OK, by voice", "OK, by button"};
  rows.push_back(
      {"Microphone",
       health_verdict(status.microphone, kKeyed.at(static_cast<std::size_t>(settings.talk)))});
  rows.push_back({"Earpiece", health_verdict(status.speaker)});
  rows.push_back({"Recording", recording_verdict(status.recording, status.recording_seconds_left)});
  if (const auto encode = encode_verdict(status)) rows.push_back({"Encode", encode});
  if (status.drops.recording > 0) {
    rows.push_back(
        {"Not recorded", Verdict{fmt::format("{} pictures", status.drops.recording), Tone::kPlain,
                                 "Lost since the car started, to a failed disk or a busy board"}});
  }
  for (const auto& part : kOptionalParts) {
    if (status.*part.health != Health{})
      rows.push_back({part.name, health_verdict(status.*part.health)});
  }
  if (status.drops.can + status.drops.gps > 0)
    rows.push_back(
        {"Skipped",
         Verdict{fmt::format("{} CAN, {} GPS", status.drops.can, status.drops.gps), Tone::kCaution,
                 "Frames that the car lost, and broken or binary GPS messages"}});
  if (status.wifi_dbm || status.wifi_power_saving) rows.push_back({"Wi-Fi", wifi_verdict(status)});
  if (status.cpu_percent) rows.push_back({"Board", board_verdict(status)});
  if (!state.warnings.empty()) rows.push_back({"Warning", warnings_verdict(state)});
  for (auto& row : rows) {
    if (!state.car) row.verdict = {"unknown"};
    // Without a link, this is only what was last known.
    if (!state.up() || !state.car) row.verdict->tone = Tone::kQuiet;
  }
  return rows;
}

Verdict link_row_verdict(const LinkReport& link) {
  constexpr std::array kStates{"down", "ready", "in use"};
  constexpr std::array kTones{Tone::kQuiet, Tone::kPlain, Tone::kGood};
  const auto state = static_cast<std::size_t>(link.state);
  std::string text = kStates.at(state);
  if (link.thin) text += ", thin";
  if (link.capacity && !link.thin) text += ", " + rate_text(*link.capacity);
  if (link.metered) text += ", " + size_text(link.bytes) + " used";
  return {text, kTones.at(state),
          fmt::format("{}{}, round trip {}", link.metered ? "A fallback" : "Used freely",
                      link.learnt ? ", learnt from the car" : "", duration_text(link.round_trip))};
}

Verdict copy_verdict(const PitState& state) {
  const auto& copy = state.copy;
  if (state.recording.health.state == Health::State::kOff) return {"off", Tone::kQuiet};
  const auto tone = !copy.problem.empty() ? Tone::kBad
                    : !copy.listed        ? Tone::kQuiet
                    : copy.whole()        ? Tone::kGood
                                          : Tone::kAccent;
  return {copy_text(copy), tone, "The pit's copy of the car's closed segments"};
}

Verdict feed_verdict(const FeedState& feed) {
  const auto behind = feed.behind > 2s ? duration_text(feed.behind) + " behind" : "";
  auto verdict = health_verdict(feed.health, "on");
  if (feed.health.state != Health::State::kOk) {
    verdict.text += behind.empty() ? "" : "; " + behind;
    // Nothing is lost, so this is no reason for a notice over the picture.
    verdict.tone = Tone::kCaution;
    return verdict;
  }
  if (!behind.empty()) return {behind + ", catching up", Tone::kAccent, feed.health.detail};
  return feed.loss.empty() ? verdict
                           : Verdict{"on, but samples are missing", Tone::kCaution, feed.loss};
}

}  // namespace

std::vector<HealthRow> health_rows(const PitState& state) {
  auto rows = car_rows(state);
  rows.insert(rows.begin(), {"IN THE CAR"});
  rows.push_back({"IN THE PIT"});
  rows.push_back({"Sound", sound_verdict(state.radio)});
  if (state.line.times_late > 0 && state.at - state.line.late_at < 10s)
    rows.push_back({"Computer", Verdict{"too busy to keep up", Tone::kCaution,
                                        "The link is not to blame: close other programs"}});
  const auto left = pits_time_left(state);
  rows.push_back({"Recording", recording_verdict(state.recording.health,
                                                 left ? std::optional(*left / 1s) : std::nullopt)});
  if (state.copy.holes.phase != HoleState::Phase::kUnknown)
    rows.push_back({"Holes", holes_verdict(state.copy.holes)});
  rows.push_back({"Copy", copy_verdict(state)});
  if (const auto viewers = state.audience.rtsp_viewers)
    rows.push_back({"RTSP", Verdict{fmt::format("{} watching", *viewers), Tone::kGood}});
  if (state.audience.publishing != Health{})
    rows.push_back({"Publishing", health_verdict(state.audience.publishing, "on")});
  for (const auto& feed : state.feeds) rows.push_back({feed.target.title(), feed_verdict(feed)});
  if (state.line.links.size() > 1) {
    rows.push_back({"LINKS"});
    for (const auto& link : state.line.links)
      rows.push_back({link.address, link_row_verdict(link)});
  }
  return rows;
}

}  // namespace pitlink::pit
