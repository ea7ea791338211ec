#include "proto/camera_controls.h"

#include <climits>

#include "proto/json.h"

namespace pitlink {
namespace {

Json to_json(const CameraControl& control) {
  Json json{{"id", control.id},       {"name", control.name}, {"min", control.lowest},
            {"max", control.highest}, {"step", control.step}, {"default", control.usual},
            {"value", control.value}};
  if (control.inactive) json["inactive"] = true;
  for (const auto& choice : control.choices)
    json["menu"].push_back({{"value", choice.value}, {"name", choice.name}});
  return json;
}

/// Drivers use the whole range of an int.
int level_field(const Json& json, const char* key) {
  return static_cast<int>(
      std::clamp<std::int64_t>(field(json, key, std::int64_t{0}), INT_MIN, INT_MAX));
}

CameraControl control_from(const Json& json) {
  CameraControl control{field(json, "id", 0),
                        text_field(json, "name", kMaxNameBytes),
                        level_field(json, "min"),
                        level_field(json, "max"),
                        std::max(field(json, "step", 1), 1),
                        level_field(json, "default"),
                        level_field(json, "value"),
                        field(json, "inactive", false)};
  for (const auto& choice : elements(json, "menu")) {
    if (control.choices.size() < kMaxControls)
      control.choices.push_back(
          {level_field(choice, "value"), text_field(choice, "name", kMaxNameBytes)});
  }
  return control;
}

}  // namespace

std::string to_message(const std::vector<CameraControls>& cameras) {
  auto list = Json::array();
  for (const auto& camera : cameras) {
    auto controls = Json::array();
    for (const auto& control : camera.controls) controls.push_back(to_json(control));
    list.push_back({{"controls", controls},
                    {"short_exposure", camera.short_exposure},
                    {"problem", camera.problem}});
  }
  return dump({{"cameras", list}});
}

std::vector<CameraControls> parse_camera_controls(std::string_view message) {
  const auto json = parse_object(message);
  std::vector<CameraControls> cameras;
  for (const auto& camera : elements(json, "cameras")) {
    if (cameras.size() == kMaxCameras) break;
    auto& controls =
        cameras
            .emplace_back(CameraControls{.short_exposure = field(camera, "short_exposure", false),
                                         .problem = text_field(camera, "problem")})
            .controls;
    for (const auto& control : elements(camera, "controls")) {
      if (controls.size() < kMaxControls) controls.push_back(control_from(control));
    }
  }
  return cameras;
}

}  // namespace pitlink
