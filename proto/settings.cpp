#include "proto/settings.h"

#include <algorithm>
#include <charconv>

#include "proto/json.h"

namespace pitlink {
namespace {

Json to_json(const Settings& settings) {
  return {{"running", settings.running},
          {"mode", settings.mode == Mode::kVideo ? "video" : "snapshot"},
          {"width", settings.size.width},
          {"height", settings.size.height},
          {"fps", settings.fps},
          {"interval_s", settings.interval_s},
          {"shot", settings.shot},
          {"codec", settings.codec},
          {"bitrate_kbit", settings.bitrate_kbit},
          {"quantizer", settings.quantizer},
          {"prefer", settings.prefer == Prefer::kSmooth ? "smooth" : "sharp"},
          {"camera", settings.camera},
          {"inset", settings.inset},
          {"enhance_left", settings.enhance.left},
          {"enhance_top", settings.enhance.top},
          {"enhance_width", settings.enhance.width},
          {"enhance_height", settings.enhance.height},
          {"enhance_average", settings.enhance_average},
          {"voice", settings.voice},
          {"sample_rate", settings.sample_rate},
          {"high_pass", settings.high_pass},
          {"denoise", settings.denoise},
          {"auto_gain", settings.auto_gain},
          {"limiter", settings.limiter},
          {"link_tones", settings.link_tones},
          {"earpiece_percent", settings.earpiece_percent},
          {"talk", kTalkNames.at(static_cast<std::size_t>(settings.talk))}};
}

/// The first choice when the field names none of them.
template <typename Choice>
Choice choice_field(const Json& json, const char* key, std::span<const std::string_view> names) {
  const auto found = std::ranges::find(names, field(json, key, std::string()));
  return static_cast<Choice>(found == names.end() ? 0 : found - names.begin());
}

Settings from_json(const Json& json) {
  const Settings usual;
  return {.running = field(json, "running", usual.running),
          .mode = member(json, "mode") == "snapshot" ? Mode::kSnapshot : Mode::kVideo,
          .size = {field(json, "width", 0), field(json, "height", 0)},
          .fps = field(json, "fps", usual.fps),
          .interval_s = field(json, "interval_s", usual.interval_s),
          .shot = field(json, "shot", usual.shot),
          .codec = plain_text(field(json, "codec", usual.codec), kMaxNameBytes),
          .bitrate_kbit = field(json, "bitrate_kbit", usual.bitrate_kbit),
          .quantizer = field(json, "quantizer", usual.quantizer),
          .prefer = member(json, "prefer") == "sharp" ? Prefer::kSharp : Prefer::kSmooth,
          .camera = field(json, "camera", usual.camera),
          .inset = field(json, "inset", usual.inset),
          .enhance = {field(json, "enhance_left", 0), field(json, "enhance_top", 0),
                      field(json, "enhance_width", 0), field(json, "enhance_height", 0)},
          .enhance_average = field(json, "enhance_average", usual.enhance_average),
          .voice = plain_text(field(json, "voice", usual.voice), kMaxNameBytes),
          .sample_rate = field(json, "sample_rate", usual.sample_rate),
          .high_pass = field(json, "high_pass", usual.high_pass),
          .denoise = field(json, "denoise", usual.denoise),
          .auto_gain = field(json, "auto_gain", usual.auto_gain),
          .limiter = field(json, "limiter", usual.limiter),
          .link_tones = field(json, "link_tones", usual.link_tones),
          .earpiece_percent = field(json, "earpiece_percent", usual.earpiece_percent),
          .talk = choice_field<Talk>(json, "talk", kTalkNames)};
}

/// Names the first known field that was not taken as it was written.
std::string misread_field(const Json& request, const Settings& settings) {
  const auto understood = to_json(settings);
  for (const auto& [key, value] : understood.items()) {
    if (!request.contains(key) || request[key] == value) continue;
    if (key == "mode") return "mode must be video or snapshot";
    if (key == "talk") return "talk must be car, open, voice or button";
    if (key == "prefer") return "prefer must be smooth or sharp";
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
  std::string lower(text);
  for (auto& letter : lower)
    letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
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
  if (!within(settings.fps, kMinFps, kMaxFps)) return "fps must be from 0.2 to 60";
  if (!within(settings.interval_s, 0, kMaxIntervalSeconds))
    return "interval_s must be from 0 to 3600";
  if (settings.codec != "mpeg4" && settings.codec != "h264") return "codec must be mpeg4 or h264";
  if (!within(settings.camera, 1, kMaxCameras)) return "camera must be from 1 to 4";
  if (!within(settings.inset, 0, kMaxCameras)) return "inset must be from 1 to 4, or 0 for none";
  const auto spans = [&](int from, int length) {
    return within(from, 0, Region::kWhole) && within(length, 0, Region::kWhole - from);
  };
  if (!spans(settings.enhance.left, settings.enhance.width) ||
      !spans(settings.enhance.top, settings.enhance.height))
    return "the region to enhance must lie within the picture, which is 1000 wide and high";
  if (!within(settings.bitrate_kbit, kMinBitrateKbit, kMaxBitrateKbit)) {
    return "bitrate_kbit must be from 50 to 50000";
  }
  if (settings.quantizer != 0 && !within(settings.quantizer, kMinQuantizer, kMaxQuantizer)) {
    return "quantizer must be from 2 to 31, or 0 to follow the bitrate";
  }
  if (settings.voice != "mp3" && settings.voice != "opus") return "voice must be mp3 or opus";
  if (!within(settings.earpiece_percent, 0, kMaxVolumePercent))
    return "earpiece_percent must be from 0 to 400";
  if (std::ranges::count(kSampleRates, settings.sample_rate) == 0) {
    return "sample_rate must be 4000, 8000, 11025, 16000, 22050, 32000, 44100 or 48000";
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
