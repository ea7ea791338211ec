#include "proto/status.h"

#include "proto/json.h"

namespace pitlink {
namespace {

constexpr std::array kOptionalFigures{std::pair{"wifi_dbm", &Status::wifi_dbm},
                                      std::pair{"cpu_percent", &Status::cpu_percent},
                                      std::pair{"temperature_c", &Status::temperature_c},
                                      std::pair{"disk_free_mb", &Status::disk_free_mb}};

Json to_json(const Health& health) {
  return {{"state", to_string(health.state)}, {"detail", health.detail}};
}

Health health_from(const Json& json) {
  using enum Health::State;
  Health health{kOff, text_field(json, "detail")};
  for (const auto state : {kStarting, kOk, kFailed}) {
    if (member(json, "state") == to_string(state)) health.state = state;
  }
  return health;
}

double tenths(double value) { return std::round(value * 10) / 10; }

}  // namespace

const char* to_string(Health::State state) {
  switch (state) {
    case Health::State::kStarting: return "starting";
    case Health::State::kOk: return "ok";
    case Health::State::kFailed: return "failed";
    default: return "off";
  }
}

std::vector<std::pair<std::string, Health>> parts_of(const Status& status) {
  std::vector<std::pair<std::string, Health>> parts{{"Microphone", status.microphone},
                                                    {"Earpiece", status.speaker},
                                                    {"Recording", status.recording}};
  for (const auto& part : kOptionalParts) parts.emplace_back(part.name, status.*part.health);
  if (status.cameras.empty()) parts.emplace_back("Camera", status.camera);
  for (std::size_t index = 0; index < status.cameras.size(); ++index)
    parts.emplace_back("Camera " + std::to_string(index + 1), status.cameras[index]);
  return parts;
}

std::string to_message(const Status& status) {
  Json json{{"camera", to_json(status.camera)},
            {"microphone", to_json(status.microphone)},
            {"speaker", to_json(status.speaker)},
            {"recording", to_json(status.recording)},
            {"camera_fps", tenths(status.camera_fps)},
            {"capacity_kbit", std::lround(status.capacity_kbit)},
            {"quantizer", tenths(status.quantizer)},
            {"drops",
             {{"camera", status.drops.camera},
              {"encoder", status.drops.encoder},
              {"link", status.drops.link},
              {"budget", status.drops.budget},
              {"recording", status.drops.recording}}},
            {"call", status.receipt.call},
            {"call_heard_ms", whole_ms(status.receipt.heard)}};
  if (status.recording_seconds_left)
    json["recording_seconds_left"] = *status.recording_seconds_left;
  for (const auto& part : kOptionalParts) {
    if (status.*part.health != Health{}) json[part.key] = to_json(status.*part.health);
  }
  for (const auto& camera : status.cameras) json["cameras"].push_back(to_json(camera));
  if (status.drops.can > 0) json["drops"]["can"] = status.drops.can;
  if (status.drops.gps > 0) json["drops"]["gps"] = status.drops.gps;
  if (!status.encoder.empty()) json["encoder"] = status.encoder;
  if (!status.record_encode.empty()) json["record_encode"] = status.record_encode;
  if (status.shows_recording) json["shows_recording"] = true;
  for (const auto& [key, figure] : kOptionalFigures) {
    if (status.*figure) json[key] = *(status.*figure);
  }
  if (status.wifi_power_saving) json["wifi_power_saving"] = true;
  return dump(json);
}

std::string to_message(const std::vector<Warning>& warnings) {
  auto list = Json::array();
  for (const auto& warning : warnings)
    list.push_back({{"at_us", warning.at.time_since_epoch().count()}, {"text", warning.text}});
  return dump({{"warnings", list}});
}

std::vector<Warning> parse_warnings(std::string_view message) {
  constexpr std::size_t kMostWarnings = 20;
  const auto json = parse_object(message);
  std::vector<Warning> warnings;
  for (const auto& warning : elements(json, "warnings")) {
    if (warnings.size() < kMostWarnings)
      warnings.push_back(
          {Time(Duration(field(warning, "at_us", std::int64_t{0}))), text_field(warning, "text")});
  }
  return warnings;
}

Status parse_status(std::string_view message) {
  constexpr std::int64_t kZero = 0;
  const auto json = parse_object(message);
  const auto& drops = member(json, "drops");
  Status status{.camera = health_from(member(json, "camera")),
                .microphone = health_from(member(json, "microphone")),
                .speaker = health_from(member(json, "speaker")),
                .recording = health_from(member(json, "recording")),
                .encoder = text_field(json, "encoder"),
                .record_encode = text_field(json, "record_encode"),
                .shows_recording = field(json, "shows_recording", false),
                .camera_fps = field(json, "camera_fps", 0.0),
                .capacity_kbit = field(json, "capacity_kbit", 0.0),
                .quantizer = field(json, "quantizer", 0.0),
                .drops = {field(drops, "camera", kZero), field(drops, "encoder", kZero),
                          field(drops, "link", kZero), field(drops, "budget", kZero),
                          field(drops, "recording", kZero), field(drops, "can", kZero),
                          field(drops, "gps", kZero)},
                .receipt = {field(json, "call", 0),
                            std::chrono::milliseconds(field(json, "call_heard_ms", kZero))}};
  for (const auto& part : kOptionalParts) status.*part.health = health_from(member(json, part.key));
  for (const auto& camera : elements(json, "cameras")) {
    if (status.cameras.size() < kMaxCameras) status.cameras.push_back(health_from(camera));
  }
  if (json.contains("recording_seconds_left")) {
    status.recording_seconds_left = field(json, "recording_seconds_left", kZero);
  }
  for (const auto& [key, figure] : kOptionalFigures) {
    if (json.contains(key)) status.*figure = field(json, key, 0);
  }
  status.wifi_power_saving = field(json, "wifi_power_saving", false);
  return status;
}

}  // namespace pitlink
