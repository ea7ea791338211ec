#include "pit/words/verdicts.h"

#include <fmt/format.h>

#include "pit/words/wording.h"

namespace pitlink::pit {
namespace {

using enum Tone;
using Phase = LineState::Phase;

// Past its period by this much, a picture is no longer what the driver sees.
constexpr Duration kVideoGrace = 300ms;
constexpr Duration kSnapshotGrace = 1s;
constexpr double kWeakBelowKbit = 1500;

std::string seconds_text(Duration duration) {
  return duration < 1s ? fmt::format("{:.1f} s", to_seconds(duration)) : duration_text(duration);
}

std::string applied_text(const Settings& settings) {
  const auto pace = settings.mode == Mode::kVideo ? fmt::format("{:.4g} fps", settings.fps)
                    : settings.interval_s > 0 ? fmt::format("every {:.4g} s", settings.interval_s)
                                              : "one picture";
  const auto quality = settings.quantizer != 0
                           ? fmt::format("quantiser {}", settings.quantizer)
                           : fmt::format("up to {} kbit/s", settings.bitrate_kbit);
  return fmt::format("Car applied: {}{}{}, {}, {} at {:g} kHz",
                     settings.mode == Mode::kVideo && settings.codec == "h264" ? "H.264, " : "",
                     settings.size.empty() ? "" : to_string(settings.size) + ", ", pace, quality,
                     settings.voice == "opus" ? "Opus" : "MP3", settings.sample_rate / 1000.0);
}

}  // namespace

Verdict link_verdict(const PitState& state) {
  const auto& line = state.line;
  switch (line.phase) {
    case Phase::kUp: {
      if (state.thin) return {"THIN LINK", kCaution, "It carries voice and data, but no picture"};
      const auto used =
          std::ranges::find(line.links, LinkReport::State::kInUse, &LinkReport::state);
      if (used != line.links.end() && used->metered)
        return {"ON FALLBACK", kCaution, size_text(used->bytes) + " used so far"};
      const bool weak =
          state.asked.running && state.car && state.car->capacity_kbit < kWeakBelowKbit;
      return weak ? Verdict{"LINK WEAK", kCaution} : Verdict{"LINK UP", kGood};
    }
    case Phase::kLost:
      return {"LINK LOST " + seconds_text(state.at - line.since), kBad, line.detail};
    case Phase::kBusy: return {"CAR IN USE", kCaution, line.detail};
    case Phase::kWrongKey: return {"WRONG KEY", kBad, line.detail};
    case Phase::kIncompatible: return {"WRONG VERSION", kBad, line.detail};
    default: return {"SEARCHING", kCaution, line.detail};
  }
}

std::optional<Duration> oldest_live_picture(const PitState& state) {
  const bool snapshots = state.asked.mode == Mode::kSnapshot;
  if (snapshots && state.asked.interval_s == 0) return std::nullopt;
  return state.period() + (snapshots ? kSnapshotGrace : kVideoGrace);
}

Verdict picture_verdict(const PitState& state) {
  const auto age = state.picture_age();
  const auto how_old = age ? "This picture is " + seconds_text(*age) + " old" : "";
  const auto limit = oldest_live_picture(state);
  const bool single = !limit;
  const bool fresh = age && (single || *age <= *limit);
  const bool only_a_blink =
      fresh && state.asked.running && state.line.phase == Phase::kLost && !single;
  if (!state.up() && !only_a_blink) {
    const auto link = link_verdict(state);
    if (age && state.line.phase == Phase::kLost)
      return {"NOT LIVE: " + seconds_text(*age) + " OLD", kBad, "No link: " + link.detail};
    return {link.text, link.tone, link.detail};
  }
  if (!state.asked.running)
    return {"STOPPED", kQuiet, age ? how_old : "Press Start for the picture. The radio is on."};
  if (fresh) return {};
  if (state.thin) return {"THIN LINK: NO PICTURE", kCaution, "Voice and data are live. " + how_old};
  if (state.car && state.car->camera.state != Health::State::kOk) {
    const auto& camera = state.car->camera;
    if (camera.state == Health::State::kStarting) return {"CAMERA STARTING", kCaution, how_old};
    return {"NO CAMERA", kBad,
            camera.detail.empty() ? "The car runs without a camera" : camera.detail};
  }
  return age ? Verdict{"NOT LIVE: " + seconds_text(*age) + " OLD", kBad}
             : Verdict{"WAITING FOR A PICTURE", kCaution};
}

Verdict call_verdict(const PitState& state) {
  using Fate = CallFate::Outcome;
  if (state.radio.speaking && !state.radio.from_afar &&
      state.radio.microphone.state != Health::State::kOk)
    return {"No microphone here", kBad};
  if (state.radio.speaking && !state.up()) return {"Not reaching the car", kBad};
  const bool deaf = state.call.earpiece_failed;
  switch (state.call.outcome) {
    case Fate::kOnItsWay: return {state.radio.speaking ? "On air" : "Sending", kAccent};
    case Fate::kUnconfirmed: return {"Last call not confirmed", kCaution};
    case Fate::kHeard:
      return deaf ? Verdict{"Arrived, but no earpiece", kBad}
                  : Verdict{"Last call reached the car", kGood};
    case Fate::kPartly: return {fmt::format("Only {}% reached the car", state.call.percent), kBad};
    case Fate::kLost: return {"Last call was lost", kBad};
    default: return {"Hold Space to speak", kQuiet};
  }
}

Verdict holes_verdict(const HoleState& holes) {
  switch (holes.phase) {
    case HoleState::Phase::kNone:
      if (holes.unrecorded > 0us) {
        return {"safe to switch off; the car did not record " + seconds_text(holes.unrecorded),
                kPlain, "The pit has every moment that the car has"};
      }
      return {"no holes: safe to switch off", kGood,
              "The pit has every moment that the car has, as it came live or as a copy"};
    case HoleState::Phase::kFilling:
      if (!holes.in_reach)
        return {"unknown until the car is in reach", kQuiet,
                "If it is off, the rest is copied when it is next on"};
      return {holes.missing > 0us ? seconds_text(holes.missing) + " to fill: leave the car on"
                                  : "checking: leave the car on",
              kAccent, "What the pit missed is copied first"};
    default: return {};
  }
}

Verdict check_verdict(const CheckResult& check) {
  switch (check.state) {
    case CheckResult::State::kWaiting: return {"Radio check: tone sent", kAccent};
    case CheckResult::State::kBack:
      return {"Radio check: back in " + duration_text(check.round_trip), kGood};
    case CheckResult::State::kLost: return {"Radio check: no answer", kBad};
    default: return {"Radio check: not sent", kQuiet};
  }
}

Verdict applied_verdict(const std::optional<Applied>& applied) {
  if (!applied) return {};
  const auto text = applied_text(applied->settings);
  if (!applied->refused.empty()) return {"Refused: " + applied->refused + "\n" + text, kBad};
  return applied->note.empty() ? Verdict{text, kQuiet}
                               : Verdict{text + "\n" + sentence(applied->note), kCaution};
}

Verdict health_verdict(const Health& health, std::string when_ok) {
  switch (health.state) {
    case Health::State::kOk: return {std::move(when_ok), kGood, health.detail};
    case Health::State::kFailed:
      return {health.detail.substr(0, health.detail.find(" (")), kBad, health.detail};
    case Health::State::kStarting:
      return {health.detail.empty() ? "starting" : health.detail, kCaution, health.detail};
    default: return {"off", kQuiet, health.detail};
  }
}

std::vector<std::string> delay_lines(const PitState& state, Duration display_delay,
                                     std::int64_t display_drops) {
  const auto& delays = state.pictures.delays;
  const auto drops = state.car ? state.car->drops : Drops{};
  const auto row = [](const char* stage, Duration delay, const char* cause, std::int64_t frames) {
    return fmt::format("{:<8}{:6.1f} ms   {:<13}{:>6}", stage, to_ms(delay), cause, frames);
  };
  return {
      fmt::format("{:<20}{}", "DELAY", "DROPPED FRAMES"),
      row("capture", delays.capture, "camera", drops.camera),
      row("encode", delays.encode, "encoder busy", drops.encoder),
      row("network", delays.network, "link busy", drops.link),
      row("decode", delays.decode, "over bitrate", drops.budget),
      row("display", display_delay, "undecodable", state.pictures.undecodable),
      row("total", delays.capture + delays.encode + delays.network + delays.decode + display_delay,
          "display busy", display_drops),
      fmt::format("round trip {:.1f} ms, quantiser {:.0f}", to_ms(state.round_trip),
                  state.car ? state.car->quantizer : 0),
      "encoder " + (state.car ? state.car->encoder : "")};
}

}  // namespace pitlink::pit
