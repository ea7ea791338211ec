#include "proto/settings.h"

#include <algorithm>
#include <charconv>

#include "proto/json.h"
#include "proto/lower_case.h"
#include "proto/setting_table.h"

namespace pitlink {
namespace {

Json to_json(const Settings& settings) {
  Json json{{"width", settings.size.width},
            {"height", settings.size.height},
            {"enhance_left", settings.enhance.left},
            {"enhance_top", settings.enhance.top},
            {"enhance_width", settings.enhance.width},
            {"enhance_height", settings.enhance.height}};
  for (const auto& setting : setting_table()) {
    if (setting.access.get == nullptr) continue;
    std::visit([&](const auto& value) { json[setting.key] = value; }, setting.access.get(settings));
  }
  return json;
}

Settings from_json(const Json& json) {
  Settings settings{.size = {field(json, "width", 0), field(json, "height", 0)},
                    .enhance = {field(json, "enhance_left", 0), field(json, "enhance_top", 0),
                                field(json, "enhance_width", 0), field(json, "enhance_height", 0)}};
  for (const auto& setting : setting_table()) {
    if (setting.access.get == nullptr) continue;
    auto value = setting.access.get(settings);
    std::visit([&](auto& usual) { usual = field(json, setting.key, usual); }, value);
    if (auto* text = std::get_if<std::string>(&value)) *text = plain_text(*text, kMaxNameBytes);
    setting.access.set(settings, value);
  }
  return settings;
}

/// Names the first known field that was not taken as it was written.
std::string misread_field(const Json& request, const Settings& settings) {
  const auto understood = to_json(settings);
  for (const auto& [key, value] : understood.items()) {
    if (!request.contains(key) || request[key] == value) continue;
    if (const auto* setting = find_setting(key); setting != nullptr && value.is_string())
      return key + " must be " + setting->choices_in_words();
    return key + " must be a " + (value.is_number_integer() ? "whole number" : value.type_name());
  }
  return "";
}

bool usable_side(int side) {
  return side >= kMinPictureSide && side <= kMaxPictureSide && side % 2 == 0;
}

}  // namespace

std::string to_string(Size size) {
  return std::to_string(size.width) + "x" + std::to_string(size.height);
}

std::optional<Size> parse_size(std::string_view text) {
  const auto lower = lower_case(text);
  if (lower == "qcif") return Size{176, 144};
  if (lower == "cif") return Size{352, 288};
  if (lower == "vga") return Size{640, 480};
  if (lower == "720p") return Size{1280, 720};
  if (lower == "1080p") return Size{1920, 1080};
  Size size;
  const char* end = lower.data() + lower.size();
  const char* cross = std::from_chars(lower.data(), end, size.width).ptr;
  if (cross == end || *cross != 'x' || std::from_chars(cross + 1, end, size.height).ptr != end) {
    return std::nullopt;
  }
  return usable_side(size.width) && usable_side(size.height) ? std::optional(size) : std::nullopt;
}

std::string objection(const Settings& settings) {
  const auto within = [](auto value, auto low, auto high) { return value >= low && value <= high; };
  if (settings.size != Size{} &&
      !(usable_side(settings.size.width) && usable_side(settings.size.height))) {
    return "width and height must be even, from 32 to 4096, or both 0 for the camera's size";
  }
  const auto spans = [&](int from, int length) {
    return within(from, 0, Region::kWhole) && within(length, 0, Region::kWhole - from);
  };
  if (!spans(settings.enhance.left, settings.enhance.width) ||
      !spans(settings.enhance.top, settings.enhance.height))
    return "the region to enhance must lie within the picture, which is 1000 wide and high";
  for (const auto& setting : setting_table()) {
    if (auto words = setting.objection(settings); !words.empty()) return words;
  }
  return "";
}

std::string to_message(const Settings& settings) { return dump(to_json(settings)); }

SettingsRequest parse_settings(std::string_view message) {
  const auto json = parse_object(message);
  if (json.is_null()) return {{}, "the settings must be a JSON object"};
  const auto settings = from_json(json);
  const auto misread = misread_field(json, settings);
  return {settings, misread.empty() ? objection(settings) : misread};
}

std::string to_message(const Applied& applied) {
  auto modes = Json::array();
  for (const auto& mode : applied.camera_modes) {
    modes.push_back({{"width", mode.size.width}, {"height", mode.size.height}, {"fps", mode.fps}});
  }
  return dump({{"settings", to_json(applied.settings)},
               {"refused", applied.refused},
               {"note", applied.note},
               {"camera_fps", applied.camera_fps},
               {"camera_modes", modes}});
}

Applied parse_applied(std::string_view message) {
  constexpr std::size_t kMaxModes = 64;
  const auto json = parse_object(message);
  Applied applied{.settings = from_json(member(json, "settings")),
                  .refused = text_field(json, "refused"),
                  .note = text_field(json, "note"),
                  .camera_fps = std::clamp(field(json, "camera_fps", 0.0), 0.0, 1000.0)};
  for (const auto& mode : elements(json, "camera_modes")) {
    const Size size{field(mode, "width", 0), field(mode, "height", 0)};
    if (usable_side(size.width) && usable_side(size.height) &&
        applied.camera_modes.size() < kMaxModes) {
      applied.camera_modes.push_back({size, field(mode, "fps", 0.0)});
    }
  }
  return applied;
}

}  // namespace pitlink
